(* A controller that counts its own levels under a limit, and keeps the count in the box of its node.

   The invariant: each true level is at least the count. *)
From Megcert Require Export Easier Measures Graphs.

Section Counting.
  Variables (g : game) (q : question) (G : graph) (limit : levels) (box_of : Z -> box).
  Let n := stores g.

  Definition counted_gain d e := match least_amount g q d e with Some w => w | None => limit d end.
  Definition recount (e : Z) (count : levels) d := Z.min (count d + counted_gain d e) (limit d).
  Definition is_in (b : box) (x : levels) := is_part g (tabulate n (fun d => (x d, Some (x d)))) b.

  Lemma is_in_iff b x : is_in b x = true <-> contains n b x.
  Proof.
    unfold is_in, is_part. rewrite all_stores_iff. split; intros H d D; generalize (H d D); unfold spans;
      rewrite span_tabulate by easy; cbn [fst snd]; lia.
  Qed.

  Definition counting_link (s : step) (v : Z) := {|
    tail := from s;  head := v;  outcome := -1;
    rises := tabulate (n + n) (fun m =>
      if (m <? n)%nat then Some (Z.min (counted_gain m (via s)) (limit m - fst (span_at (box_of (from s)) m))) else
      let d := (m - n)%nat in
      let w := counted_gain d (via s) in
      if at_most (snd (span_at (box_of v) d)) (Some (limit d - 1)) then Some (- w)
      else option_map (fun high => Z.max (- w) (high - limit d)) (snd (span_at (box_of (from s)) d))) |}.
  Definition counting_links :=
    flat_map' (fun s => match to s with Some v => [counting_link s v] | None => [] end) (steps G).

  Definition as_levels (l : list Z) : levels := fun d => nth d l 0.
  Definition counting (root : Z) (first : levels) := {|
    side := Controller;  place := Z * list Z;  sits p := state_of G (fst p);  roots := [(root, tabulate n first)];
    moves p _ := flat_map (fun s =>
      let count := tabulate n (recount (via s) (as_levels (snd p))) in
      match to s with Some v => if is_in (box_of v) (as_levels count) then [(via s, (v, count))] else [] | None =>
        [] end)
      (steps_from G (fst p)) |}.

  Variables (root : Z) (first : levels) (layers : list layer) (u : unit).
  Hypotheses (Legal : legal g G) (Closed : closed g Controller G) (Root : within (nodes G) root)
             (First : contains n (box_of root) first)
             (Peel : peel Opponent (fun u => priority g (state_of G u) + 1) counting_links layers = Ok u).
  Hypothesis Stores : forall d, (d < n)%nat ->
    overflows g d = false /\ at_most (Some (limit d)) (cap_of q d) = true /\
      at_most (Some (first d)) (credit_of q d) = true.
  Hypothesis Limited : forall v x d, within (nodes G) v -> contains n (box_of v) x -> (d < n)%nat ->
    0 <= x d <= limit d.
  Hypothesis Covered : forall s x, In s (steps G) -> contains n (box_of (from s)) x ->
    exists v, In {| from := from s; via := via s; to := Some v |} (steps G) /\
      contains n (box_of v) (recount (via s) x).

  Let s := counting root first.
  Let origin : place s := (root, tabulate n first).
  Let any := {| any_credit := first;  any_size d := Z.to_N (limit d) |}.
  Let boxed (p : place s) := within (nodes G) (fst p) /\ contains n (box_of (fst p)) (as_levels (snd p)).

  Lemma contains_tabulate b x : contains n b (as_levels (tabulate n x)) <-> contains n b x.
  Proof. split; intros H d D; specialize (H d D); unfold as_levels in *; now rewrite nth_tabulate in *. Qed.

  Lemma in_counting_moves p reading e v count : In (e, (v, count)) (moves s p reading) <->
    In {| from := fst p; via := e; to := Some v |} (steps G) /\ count = tabulate n (recount e (as_levels (snd p))) /\
    contains n (box_of v) (as_levels count).
  Proof.
    simpl. rewrite in_flat_map. split.
    - intros ([a b [w|]] & [I F]%in_steps_from & M); [|easy]. simpl in *. subst a. destruct (is_in _ _) eqn:E; [|easy].
      destruct M as [[= <- <- <-]|[]]. now apply is_in_iff in E.
    - intros (I & -> & E%is_in_iff). eexists. split; [apply in_steps_from; now split; [exact I|]|]. simpl. rewrite E.
      now left.
  Qed.

  Lemma counting_finite : finite s.
  Proof.
    destruct (finitely_many_vectors (fun d => upto (Z.max 0 (limit d) + 1)) (seq 0 n)) as [vectors V].
    assert (Listed : forall v x, within (nodes G) v -> contains n (box_of v) x ->
                       In (v, tabulate n x) (list_prod (upto (nodes G)) vectors)).
    { intros v x W B. apply in_prod; [now apply in_upto|]. unfold tabulate.
      rewrite (map_ext_in x (fun d => Z.max 0 (Z.min (x d) (limit d)))).
      - apply V. intros d. apply in_upto. clear. unfold within. lia.
      - intros d [_ D]%in_seq. generalize (Limited v x d W B D). clear. lia. }
    eexists. split; [intros ? [<-|[]]; now apply Listed|].
    intros p reading e [v count] _ (I & -> & B)%in_counting_moves.
    apply Listed; [now apply (Legal _ I)|now apply contains_tabulate].
  Qed.

  Variable start : levels.
  Hypothesis May : may_start g q any start.
  Let count past := as_levels (snd (here s origin past)).

  Lemma counting_invariant past : possible g q any s origin start past ->
    boxed (here s origin past) /\ forall d, (d < n)%nat -> count past d <= level g q any start past d.
  Proof.
    induction past as [|t past IH].
    - intros _. split; [split; [easy|now apply contains_tabulate]|]. intros d D. unfold count, as_levels. simpl.
      rewrite nth_tabulate by easy. generalize (proj1 (May d D)) (Limited _ _ d Root First D) (proj2 (Stores d D)).
      unfold cut, credit, cap, cap_of, credit_of. rewrite (proj1 (Stores d D)). clear.
      destruct (nth d (credits q) None), (nth d (caps q) None); simpl; lia.
    - intros ([_ Below]%IH & _ & (? & _ & M) & Amounts). unfold count. cbn [here]. destruct (next t) as [v counts].
      apply in_counting_moves in M as (I & -> & B). split; [split; [now apply (Legal _ I)|easy]|]. intros d D.
      unfold as_levels at 1. cbn [snd level]. rewrite nth_tabulate by easy.
      generalize (Below d D) (proj1 (Amounts d D)) (proj1 (proj2 (Stores d D))).
      unfold count, recount, counted_gain, least_amount, cut, refill, cap, cap_of. rewrite (proj1 (Stores d D)). clear.
      destruct (refills _ _ _), (nth d (caps q) None); simpl; lia.
  Qed.

  Lemma counting_ready past : boxed (here s origin past) -> ready g q any s origin start past.
  Proof.
    intros [W B] reading _. destruct (Closed _ W) as [Own Rival]. cbv zeta.
    assert (Has : forall step, In step (steps_from G (fst (here s origin past))) ->
                    exists p, In (via step, p) (moves s (here s origin past) reading)).
    { intros step [I F]%in_steps_from. rewrite <- F in B. destruct (Covered _ _ I B) as (v & J & C%contains_tabulate).
      eexists (v, _). apply in_counting_moves. rewrite <- F. eauto. }
    split; [|split].
    - intros e [v counts] [(_ & L & Head)%Legal _]%in_counting_moves. split; [easy|now apply Head].
    - intros O E. rewrite E in Has. destruct (steps_from _ _) as [|step]; [now apply Own|].
      now destruct (Has step (or_introl eq_refl)).
    - intros O e L. destruct (Rival O e L) as (step & I & <-). now apply Has.
  Qed.

  (* The layers may drain a count, and its distance from the limit. *)
  Let gauges (x : levels) m := if (m <? n)%nat then x m else limit (m - n)%nat - x (m - n)%nat.

  Lemma counting_bounds step v x (y := as_levels (tabulate n (recount (via step) x))) : within (nodes G) (from step) ->
    contains n (box_of (from step)) x -> contains n (box_of v) y ->
      bounds (rises (counting_link step v)) (gauges x) (gauges y).
  Proof.
    intros W B B'. pose proof (fun d => Limited _ _ d W B) as Range. unfold y, gauges in *. clear - B B' Range.
    intros m r.
    cbn [rises counting_link]. destruct (le_lt_dec (n + n) m).
    { rewrite nth_overflow; [easy|]. unfold tabulate. now rewrite map_length, seq_length. }
    rewrite nth_tabulate by easy. cbv zeta. destruct (Nat.ltb_spec m n) as [D|Room].
    - generalize (proj1 (B m D)) (Range m D). unfold as_levels. rewrite nth_tabulate by easy. unfold recount.
      intros ? ? [= <-]. lia.
    - assert (D : (m - n < n)%nat) by lia. generalize (proj2 (B _ D)) (proj2 (B' _ D)) (Range _ D). unfold as_levels.
      rewrite nth_tabulate by easy. unfold recount. generalize (m - n)%nat as d. clear. intros d.
      destruct (at_most _ (Some (limit d - 1))) eqn:Low, (snd (span_at (box_of (from step)) d)),
        (snd (span_at (box_of v) d));
        simpl in *; intros ? ? ? [= <-]; lia.
  Qed.

  Theorem counting_prevails : controller_prevails g q any s origin start (fun _ => 0).
  Proof.
    split.
    { intros past [Boxed Below]%counting_invariant.
      assert (Natural : forall d, (d < n)%nat -> 0 <= level g q any start past d).
      { intros d D. rewrite <- (Below d D). apply (Limited _ _ d (proj1 Boxed) (proj2 Boxed) D). }
      split; [|auto using counting_ready]. intros d D. split; [auto|]. intros top Cap.
      destruct past; simpl; unfold cut; rewrite Cap, (proj1 (Stores d D)); apply Z.le_min_r. }
    exists 0, (fun _ => 0). intros play Endless _.
    destruct (peel_along _ _ _ _ _ (fun i => fst (here s origin (past_of play i))) (fun _ => -1)
      (fun i => gauges (count (past_of play i))) Peel) as (m & Least & Parity); [| |now apply (lowered _ m)].
    - intros i. destruct (counting_invariant _ (Endless i)) as [[W B] _], (Endless (S i)) as (_ & _ & (? & _ & M) & _).
      unfold count. cbn [past_of here]. destruct (next (play i)) as [v counts].
      apply in_counting_moves in M as (I & -> & B').
      eexists (counting_link {| from := _; via := edge (play i); to := Some v |} v). unfold counting_links.
      rewrite flat_map'_eq, in_flat_map.
      split; [eexists; split; [exact I|now left]|]. do 3 (split; [easy|]).
      now apply (counting_bounds {| from := _; via := _; to := _ |}).
    - unfold counting_links. intros k. rewrite flat_map'_eq, in_flat_map. intros (step & _ & K) Often.
      destruct (to step); [|easy]. destruct K as [<-|[]]. now apply (often_mono _ _ Often).
  Qed.
End Counting.
