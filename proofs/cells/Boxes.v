(* The part `boxes` of version 1: some controller counts its levels, and keeps them in boxes. *)
From Megcert Require Import Counting.

Section Cover.
  Variables (g : game) (leads : Z -> box -> bool).

  (* The tree is followed in preorder with a stack of the pieces that are still open. Each leaf must take its piece. *)
  Fixpoint is_covered (tree : list json) (pieces : list box) :=
    match tree, pieces with
    | [], [] => true
    | Items [Number d; Number level] :: rest, b :: pieces =>
        let with_span := narrowed (stores g) b (Z.to_nat d) in
        let (low, high) := span_at b (Z.to_nat d) in
        inside (Z.of_nat (stores g)) d && (0 <=? level) &&
        is_covered rest (with_span (low, Some (level - 1)) :: with_span (level, high) :: pieces)
    | Number leaf :: rest, b :: pieces => leads leaf b && is_covered rest pieces
    | _, _ => false
    end.

  Lemma is_covered_sound x tree : forall pieces, is_covered tree pieces = true ->
    Exists (fun b => contains (stores g) b x) pieces -> exists leaf b, leads leaf b = true /\ contains (stores g) b x.
  Proof.
    induction tree as [|entry tree IH]; intros [|b pieces] H Piece; try now inversion Piece. apply Exists_cons in Piece.
    destruct entry as [| |leaf| | |[|[| |d| | | |] [|[| |level| | | |] [|]]]|]; try easy; cbn [is_covered] in H.
    - apply andb_prop in H as [? ?]. destruct Piece; eauto.
    - destruct (span_at b _) as [low high] eqn:E. apply andb_prop in H as [[D%inside_iff _]%andb_prop H].
      apply (IH _ H).
      destruct Piece as [B|]; [|auto]. destruct (B (Z.to_nat d)) as [Low High]; [clear - D; unfold within in D; lia|].
      rewrite E in Low, High. destruct (Z.lt_ge_cases (x (Z.to_nat d)) level) as [Side|Side]; [left|right; left];
        (apply fits_every, narrowed_fits; [now apply fits_every|split]); try easy. clear - Side. simpl. lia.
  Qed.
End Cover.

(* The first step of each move, which is a tail with an edge. *)
Definition move_key (g : game) (s : step) := from s * edges g + via s.
Definition first_steps (g : game) (all : list step) := rev' (snd (fold_left (fun '(seen, found) s =>
  if is_some (get seen (move_key g s)) then (seen, found) else (put seen (move_key g s) tt, s :: found)) all (nothing,
    []))).

Section Boxes.
  Variables (g : game) (q : question) (G : graph) (limit : levels) (box_of : Z -> box).

  Definition image (s : step) : box := tabulate (stores g) (fun d =>
    let (low, high) := span_at (box_of (from s)) d in
    let w := counted_gain g q limit d (via s) in
    (Z.min (low + w) (limit d), after high (Some w) (Some (limit d)))).
  Definition is_same_move (a b : step) := (from a =? from b) && (via a =? via b).

  Definition are_covered (covers : list (step * json)) :=
    let numbered := grouped fst (numbered (steps G)) in
    let moves := grouped (fun cover => move_key g (fst cover)) covers in
    forallb (fun s => existsb (fun cover => is_same_move s (fst cover)) (members moves (move_key g s))) (steps G) &&
    forallb (fun '(move, tree) => is_covered g (fun leaf piece => existsb (fun '(_, s) =>
      is_same_move s move && match to s with Some v => is_part g piece (box_of v) | None =>
        false end) (members numbered leaf))
      (entries tree) [image move]) covers.

  Lemma in_zip {A B} (l : list A) : forall (m : list B) done x, In x (zip_onto l m done) -> In x done \/ In (snd x) m.
  Proof.
    induction l; intros [|b m] done x; simpl; rewrite ?rev'_eq, <- ?in_rev; auto. intros [[<-|]|]%IHl; auto.
  Qed.

  Lemma are_covered_sound covers s x : are_covered covers = true -> In s (steps G) ->
    contains (stores g) (box_of (from s)) x ->
    exists v, In {| from := from s; via := via s; to := Some v |} (steps G) /\
              contains (stores g) (box_of v) (recount g q limit (via s) x).
  Proof.
    intros [Moves Covers]%andb_prop I B. rewrite forallb_forall in Moves, Covers.
    apply Moves, existsb_exists in I
      as ([move tree] & [C%Covers _]%in_members & [From%Z.eqb_eq Via%Z.eqb_eq]%andb_prop).
    clear Moves Covers. simpl in From, Via. rewrite From, Via in *.
    apply (is_covered_sound _ _ (recount g q limit (via move) x)) in C as (leaf & b & Leads & C).
    - apply existsb_exists in Leads as ([i [u e [v|]]] & [[[]|I]%in_zip _]%in_members & [Same Part]%andb_prop); [|easy].
      apply andb_prop in Same as [U%Z.eqb_eq E%Z.eqb_eq]. simpl in U, E. subst u e.
      exists v. split; [exact I|now apply (is_part_contains g b)].
    - left. intros d D. generalize (B d D). unfold image, spans, recount. rewrite span_tabulate by easy. clear.
      destruct (span_at _ d) as [? []]; simpl; lia.
  Qed.
End Boxes.

Definition boxes (c : context) (j : json) :=
  let g := the_game c in
  record "part" ["kind"; "cap"; "threshold"; "credit"; "limit"; "start"; "root"; "state"; "tail"; "edge"; "head"; "low";
    "high";
                 "covers"; "layers"] [] j;;
  do credits <- read (per_store g an_amount) j "credit";
  do q <- read_terms g j credits;
  do G <- read_graph g j;
  do limit <- read (per_store g natural) j "limit";
  do start <- read (per_store g natural) j "start";
  do lows <- read (exactly (nodes G) (per_store g natural)) j "low";
  do highs <- read (exactly (nodes G) (per_store g natural)) j "high";
  do root <- read (index (nodes G)) j "root";
  let moves := first_steps g (steps G) in
  do covers <- read (exactly (count moves) anything) j "covers";
  do layers <- read (list_of (a_layer (nodes G) (Some (2 * Z.of_nat (stores g))) false)) j "layers";
  let (limit, start) := (as_levels limit, as_levels start) in
  let box_of := item (array_of [] (map' (fun '(low, high) => combine low (map Some high)) (zip lows highs))) in
  need (is_legal g G) "legal: a step does not follow its edge";;
  need (is_closed c Controller G (grouped from (steps G)) && forallb (fun s => is_some (to s)) (steps G))
    "closed: a node lacks a step, or a step leads nowhere";;
  need (forallb (fun v => is_part g (box_of v) (tabulate (stores g) (fun d => (0, Some (limit d))))) (upto (nodes G)))
    "capacity: a box is above the limit";;
  need (all_stores g (fun d => negb (overflows g d) && at_most (Some (limit d)) (cap_of q d) &&
    at_most (Some (start d)) (credit_of q d)))
    "capacity or initial: the limit is above the cap, or the start above the credit";;
  need (inside (nodes G) root && is_in g (box_of root) start) "initial: the levels start outside the box";;
  need (are_covered g q G limit box_of (zip moves covers)) "inductive: a step may end outside the boxes";;
  peel Opponent (fun u => priority g (state_of G u) + 1) (counting_links g q G limit box_of) layers;;
  Ok [(q, Won (state_of G root))].

Theorem boxes_sound : sound boxes.
Proof.
  intros c j facts Sane H. do 2 pass H. step H as q Q. step H as G Read. step H as limit L. step H as start S.
  do 2 pass H.
  step H as root R. do 2 pass H. clear - Sane H. set (box_of := item _) in H. clearbody box_of. obtain H as Legal.
  obtain H as Closed.
  obtain H as Capacity. obtain H as Stores. obtain H as Initial. obtain H as Covers. step H as u Peel.
  injection H as <-.
  apply is_legal_sound in Legal. apply andb_prop in Closed as [Closed%(is_closed_sound _ _ _ Sane) _].
  apply andb_prop in Initial as [Root%inside_iff First%is_in_iff].
  assert (Limited : forall v y d, within (nodes G) v -> contains (stores (the_game c)) (box_of v) y ->
                      (d < stores (the_game c))%nat -> 0 <= y d <= as_levels limit d).
  { intros v y d V%(proj1 (all_upto _ _) Capacity) B%(is_part_contains _ _ _ _ V) D. specialize (B d D).
    rewrite span_tabulate in B by easy. now destruct B as [? ?%Z.leb_le]. }
  intros f [<-|[]]. eexists. exists (counting (the_game c) q G (as_levels limit) box_of root (as_levels start)).
  eexists.
  split; [easy|]. split; [eapply counting_finite; eassumption|]. split; [now left|]. split; [easy|].
  eapply counting_prevails; eauto using are_covered_sound.
  now intros d [[?%negb_true_iff ?]%andb_prop ?]%(proj1 (all_stores_iff _ _) Stores)%andb_prop.
Qed.
