(* Cells: boxes of levels that no play leaves. Each place has a tree whose leaves 1 are its cells.

   The cells are numbered here without a proof. Whenever a tree leads to a number, that cell's box is checked anew. *)
From Megcert Require Export Hints Measures.

Record partition := { size : Z;  cell_place : Z -> Z;  cell_box : Z -> box;  tree_of : Z -> tree }.

Section Numbering.
  Variable n : nat.
  Let cells := (Z * list (Z * box))%type.       (* how many there are so far, and each with its place, the last first *)

  (* The same tree, in which each leaf is the number of its cell or -1. *)
  Fixpoint relabel (p : Z) (t : tree) (piece : option box) (found : cells) (next : tree -> cells -> tree * cells) :=
    match piece, t with
    | Some b, Leaf 1 => next (Leaf (fst found)) (fst found + 1, (p, b) :: snd found)
    | Some b, Test d bound below rest =>
        let (fails, passes) := halves n every b d bound in
        relabel p below fails found (fun below found =>
          relabel p rest passes found (fun rest => next (Test d bound below rest)))
    | _, _ => next (Leaf (-1)) found
    end.

  Definition partition_of (whole : box) (trees : list tree) :=
    let '(trees, (size, found)) := fold_left (fun '(trees, found) '(p, t) =>
      let (t, found) := relabel p t (Some whole) found pair in (t :: trees, found)) (numbered trees) ([], (0, [])) in
    let trees := array_of (Leaf (-1)) (rev' trees) in
    let found := array_of (0, []) (rev' found) in
    {| size := size;  cell_place k := fst (item found k);  cell_box k := snd (item found k);  tree_of := item trees |}.
End Numbering.

Definition a_partition (g : game) (q : question) (places : Z) : reader partition := fun what j =>
  do trees <- exactly places (a_level_tree g natural) what j;
  Ok (partition_of (stores g) (tabulate (stores g) (fun d => (0, cap_of q d))) trees).

(* A way to leave a cell: from some of its levels by some amounts. Before any cap, the levels end in [ends]. *)
Record way := { from_cell : Z;  by_edge : Z;  to_place : Z;  before : box;  amounts : box;  ends : box }.

Section Holding.
  Variables (g : game) (q : question) (cells : partition).
  Let n := stores g.

  Definition cell_at (p : Z) (x : levels) := leaf (tree_of cells p) x.
  Definition held p x :=
    let k := cell_at p x in within (size cells) k /\ cell_place cells k = p /\ contains n (cell_box cells k) x.

  (* The levels at which a play goes on, of those that are in the box before the cap. *)
  Definition surviving (b : box) : box := tabulate n (fun d =>
    let (low, high) := span_at b d in
    let low := match cap_of q d with Some c => if overflows g d then low else Z.min low c | None => low end in
    (Z.max 0 low, after high (Some 0) (cap_of q d))).

  (* The cells that hold those levels. *)
  Definition holding (p : Z) (b : box) :=
    let b := surviving b in
    if all_stores g (fun d => at_most (Some (fst (span_at b d))) (snd (span_at b d))) then
      let found := met n every (tree_of cells p) b in
      let is_cell '(k, piece) :=
        inside (size cells) k && (cell_place cells k =? p) && is_part g piece (cell_box cells k) in
      if forallb is_cell found then Some (map' fst found) else None
    else Some [].

  Variable outcome_of : Z -> Z.
  Definition link_of (w : way) (k : Z) := {|
    tail := from_cell w;  head := k;  outcome := outcome_of (by_edge w);
    rises := rises_between g q (before w) (amounts w) (cell_box cells k) |}.
  Definition links_of (ways : list way) :=
    do links <- each (fun w =>
      match holding (to_place w) (ends w) with
      | Some heads => Ok (map' (link_of w) heads)
      | None => Invalid "inductive: a step may leave the cells"
      end) ways;
    Ok (flat_map' (fun l => l) links).

  Variable any : choice.

  Lemma holding_holds p b heads raw x : holding p b = Some heads -> contains n b raw ->
    (forall d, (d < n)%nat -> x d = cut g q any d (raw d)) -> safe g q any x -> held p x /\ In (cell_at p x) heads.
  Proof.
    intros H B X Safe. assert (C : contains n (surviving b) x).
    { intros d D. unfold surviving. rewrite span_tabulate by easy. generalize (B d D) (X d D) (Safe d D).
      unfold spans, cut, cap, cap_of. destruct (span_at b d) as [low high]. intros [Low High] E [Least Most].
      destruct (nth d (caps q) None); [specialize (Most _ eq_refl)|]; destruct high, (overflows g d); simpl in *; lia. }
    unfold holding in H. rewrite (proj2 (all_stores_iff _ _)) in H.
    2: { intros d D. destruct (C d D). destruct (snd _); simpl in *; lia. }
    destruct (forallb _ _) eqn:All; [|easy]. injection H as <-. rewrite map'_eq. rewrite forallb_forall in All.
    apply fits_every, (met_finds _ _ (tree_of cells p)) in C as (piece & I & C%fits_every).
    split; [|now apply (in_map fst) in I]. apply All in I.
    apply andb_prop in I as [[K%inside_iff P%Z.eqb_eq]%andb_prop Part].
    unfold held. eauto using is_part_contains.
  Qed.

  Lemma links_follow ways links w x amount y : links_of ways = Ok links -> In w ways ->
    contains n (before w) x -> contains n (amounts w) amount -> contains n (ends w) (fun d => x d + amount d) ->
    (forall d, (d < n)%nat -> y d = cut g q any d (x d + amount d)) -> safe g q any x -> safe g q any y ->
    held (to_place w) y /\
    exists k, In k links /\ tail k = from_cell w /\ head k = cell_at (to_place w) y /\
              outcome k = outcome_of (by_edge w) /\ bounds (rises k) (measures g q any x) (measures g q any y).
  Proof.
    intros H W B A E Y X Safe. step H as all Each. injection H as <-.
    destruct (each_from _ _ _ _ Each W) as (own & I & H).
    destruct (holding _ _) as [heads|] eqn:Holding; [|easy]. injection H as <-.
    destruct (holding_holds _ _ _ _ y Holding E Y Safe) as [Held Head]. split; [easy|].
    exists (link_of w (cell_at (to_place w) y)). split.
    - rewrite flat_map'_eq. apply in_flat_map. eexists. split; [exact I|]. rewrite map'_eq. now apply in_map.
    - do 3 (split; [easy|]). apply (rises_bound _ _ _ _ _ _ _ amount); auto. apply Held.
  Qed.

  Lemma links_come_from ways links k : links_of ways = Ok links -> In k links ->
    exists w, In w ways /\ tail k = from_cell w /\ outcome k = outcome_of (by_edge w).
  Proof.
    intros H. step H as all Each. injection H as <-. rewrite flat_map'_eq, in_flat_map. intros (own & I & K).
    destruct (each_to _ _ _ _ Each I) as (w & W & H). destruct (holding _ _); [|easy]. injection H as <-.
    rewrite map'_eq in K. apply in_map_iff in K as (? & <- & _). eauto.
  Qed.
End Holding.
