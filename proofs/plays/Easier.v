(* More credit and a larger cap never lose a game that was won.

   A strategy that reads its levels may play worse with more. So the new strategy counts the levels of a shadow play,
   on the old terms and with the lowest amounts, and tells the old strategy those. The invariant: the shadow play is
   possible, and each true level is at least the shadow's. In a store that overflows, the two are equal. *)
From Megcert Require Export Strategies.

Definition easier (g : game) (q q' : question) := means q' = means q /\ forall d, (d < stores g)%nat ->
  at_most (cap_of q d) (cap_of q' d) = true /\
  if overflows g d then credit_of q' d = credit_of q d else at_most (credit_of q d) (credit_of q' d) = true.

Lemma finitely_many_vectors (range : nat -> list Z) ds :
  exists all, forall x, (forall d, In (x d) (range d)) -> In (map x ds) all.
Proof.
  induction ds as [|d ds [all All]]; [exists [[]]; now left|].
  exists (flat_map (fun z => map (cons z) all) (range d)). intros x X. apply in_flat_map. exists (x d).
  split; [easy|]. simpl. now apply in_map, All.
Qed.

Section Shadow.
  Variables (g : game) (q q' : question) (any : choice) (s : strategy) (root : place s).
  Hypotheses (Sane : sane_game g) (Unfilled : overflows_unfilled g) (Easier : easier g q q') (Side :
    side s = Controller).

  Definition eased := {| any_credit := credit g q any;  any_size d := Z.to_N (refill g q any d) |}.

  Let counted (x : levels) :=
    map (fun d => match cap g q any d, overflows g d with Some c, false => Z.max 0 (Z.min (x d) c) | _, _ => 0 end)
        (seq 0 (stores g)).
  Let told (memory : list Z) (reading : levels) d :=
    if overflows g d then Z.min (reading d) (refill g q any d) else nth d memory 0.
  Let gain d e := if refills g d e then refill g q any d else low g q d e.
  Let first := (root, counted (credit g q any)).

  Definition shadowing := {|
    side := Controller;  place := place s * list Z;  sits p := sits s (fst p);  roots := [first];
    moves p reading :=
      map (fun m => (fst m, (snd m, counted (fun d => nth d (snd p) 0 + gain d (fst m)))))
          (moves s (fst p) (told (snd p) reading)) |}.

  Lemma shadowing_finite : finite s -> In root (roots s) -> finite shadowing.
  Proof.
    intros (all & Roots & Closed) R.
    destruct (finitely_many_vectors (fun d => upto (Z.max 0 (refill g q any d) + 1)) (seq 0 (stores g))) as [vectors V].
    assert (Counted : forall x, In (counted x) vectors).
    { intros x. apply V. intros d. apply in_upto. unfold within, refill. destruct (cap _ _ _ _), (overflows g d); lia. }
    exists (list_prod all vectors). split.
    - intros r [<-|[]]. apply in_prod; auto.
    - intros [p m] reading e p' [P _]%in_prod_iff ([e' u] & [= _ <-] & M)%in_map_iff. apply in_prod; eauto.
  Qed.

  Let shadow (t : turn (place shadowing)) :=
    {| edge := edge t;  next := fst (next t);  amount d := if overflows g d then amount t d else low g q d (edge t) |}.

  Variable start' : levels.
  Hypothesis May : may_start g q' eased start'.
  Let start d := if overflows g d then start' d else credit g q any d.
  Let x past := level g q any start (map shadow past).
  Let x' (past : list (turn (place shadowing))) := level g q' eased start' past.

  (* Splits on each way in which the two questions can treat the store. *)
  Ltac by_terms d D :=
    generalize (proj2 Easier d D); unfold cut, eased, credit, refill, cap, cap_of, credit_of; cbn [any_credit any_size];
    destruct (overflows g d), (nth d (caps q) None), (nth d (caps q') None); cbn [at_most].

  Lemma shadow_may_start : may_start g q any start.
  Proof.
    intros d D. generalize (May d D) (proj1 Sane d D). unfold start. by_terms d D;
      destruct (nth d (credits q) None), (nth d (credits q') None); intros [? [=]]; subst; lia.
  Qed.

  Hypothesis shadow_prevails : controller_prevails g q any s root start (fun _ => 0).

  Lemma same_place past : here s root (map shadow past) = fst (here shadowing first past).
  Proof. now destruct past. Qed.
  Lemma same_state past : state_after s root (map shadow past) = state_after shadowing first past.
  Proof. now destruct past. Qed.

  Let in_step past :=
    possible g q any s root start (map shadow past) /\
    forall d, (d < stores g)%nat ->
      (if overflows g d then x past d = x' past d else x past d <= x' past d) /\
      (overflows g d = false -> cap g q any d <> None -> 0 <= x past d ->
       nth d (snd (here shadowing first past)) 0 = x past d).

  Lemma told_fits past reading : in_step past -> reads g q' eased (x' past) reading ->
    reads g q any (x past) (told (snd (here shadowing first past)) reading).
  Proof.
    intros [Possible Levels] R d c D C. destruct (proj1 shadow_prevails _ Possible) as [Safe _].
    destruct (Safe d D) as [Low Top], (Levels d D) as [Compare Memory], (proj1 Sane d D) as [Error _].
    specialize (Top c C). fold (x past) in *. unfold told. destruct (overflows g d) eqn:O.
    - unfold refill. rewrite C. destruct (cap g q' eased d) as [c'|] eqn:C'; [specialize (R d c' D C'); lia|].
      unfold cap in C'. rewrite O in C'. now destruct (nth d (caps q') None).
    - rewrite Memory by (easy || congruence). lia.
  Qed.

  Lemma stays_in_step past : possible g q' eased shadowing first start' past -> in_step past.
  Proof.
    assert (Low : forall d e, low g q' d e = low g q d e /\ high g q' d e = high g q d e).
    { intros. unfold low, high, reweighted. now rewrite (proj1 Easier). }
    induction past as [|t past IH].
    - intros _. split; [easy|]. intros d D. unfold x, x', first, counted, start. cbn [map level here snd].
      rewrite nth_map_seq by easy. generalize (May d D). by_terms d D;
        destruct (nth d (credits q) None), (nth d (credits q') None); cbn [at_most]; intros; split; intros;
          (easy || lia).
    - intros (Before%IH & _ & (reading & R%(told_fits _ _ Before) & M) & Amounts). destruct Before as [Possible Levels].
      apply in_map_iff in M as ([e p] & Move & M). apply pair_equal_spec in Move as [Edge Next].
      cbn [fst snd] in Edge, Next.
      subst e. destruct (proj1 shadow_prevails _ Possible) as [Safe _].
      assert (Now : possible g q any s root start (map shadow (t :: past))).
      { split; [easy|]. split; [easy|].
        split; [eexists; split; [exact R|]; rewrite same_place; cbn [shadow edge next]; now rewrite <- Next|].
        intros d D. specialize (Amounts d D). rewrite Side. simpl in *. specialize (Low d (edge t)).
        destruct (overflows g d); lia. }
      split; [easy|]. intros d D. destruct (turn_is_legal _ _ _ _ _ _ _ shadow_prevails _ _ Now) as [[W _] _].
      generalize (Levels d D) (Amounts d D) (Low d (edge t)) (Unfilled d _ D W) (proj1 (Safe d D)).
      unfold x, x'. cbn [map level here shadow edge amount]. rewrite <- Next. unfold counted, gain. cbn [snd fst].
      rewrite nth_map_seq by easy. cbn [side shadowing].
      by_terms d D; destruct (refills g d (edge t)); intros [? _] [? Memory] ? ? Empty ?;
        try discriminate (Empty eq_refl); (split; [lia|]); intros; try easy; rewrite Memory by easy; lia.
  Qed.

  Lemma shadowing_prevails : controller_prevails g q' eased shadowing first start' (fun _ => 0).
  Proof.
    split.
    - intros past Step%stays_in_step. destruct (proj1 shadow_prevails _ (proj1 Step)) as (Safe & Ready & _).
      assert (Safe' : safe g q' eased (x' past)).
      { intros d D. destruct (Safe d D) as [Low Top], (proj2 Step d D) as [Compare _]. fold (x past) in *.
        split; [destruct (overflows g d); lia|]. intros c. assert (exists y, x' past d = cut g q' eased d y) as [y Y].
        { destruct past; eexists; reflexivity. }
        revert Y Top Compare. by_terms d D; intros [? _] ? Top ? [= <-]; try specialize (Top _ eq_refl); lia. }
      split; [easy|]. split; [|intros d D; now apply Safe'].
      intros reading R%(told_fits _ _ Step). destruct (Ready _ R) as (Legal & Own & Rival).
      rewrite same_state, same_place, ?Side in *. cbn [moves shadowing side]. split; [|split].
      + intros e p ([e' u] & [= <- <-] & M)%in_map_iff. now apply Legal.
      + intros O E%map_eq_nil. now apply Own.
      + intros O e L. destruct (Rival O e L) as [p M]. eexists. apply in_map_iff. now exists (e, p).
    - destruct shadow_prevails as (_ & kinds & kind & Even). exists kinds, (fun past => kind (map shadow past)).
      intros play E Fair. destruct (Even (fun i => shadow (play i))) as (m & Least & ?).
      + intros i. rewrite past_of_map. now apply stays_in_step.
      + intros k e K W C O. apply (often_mono _ _ (Fair k e K W C ltac:(
          apply (often_mono _ _ O); intros i; now rewrite past_of_map, same_state))).
        intros i. now rewrite (past_of_map shadow).
      + exists m. split; [|easy]. revert Least. apply least_recurring_ext. intros i.
        now rewrite past_of_map, same_state.
  Qed.
End Shadow.

Theorem easier_wins c q q' from : sane c -> easier (the_game c) q q' -> wins (the_game c) q from ->
  wins (the_game c) q' from.
Proof.
  intros S E [any W]. exists (eased (the_game c) q any). intros v (s & r & Side & Finite & Root & At & P)%W.
  exists (shadowing (the_game c) q any s r). eexists. split; [easy|]. split; [now apply shadowing_finite|].
  split; [now left|]. split; [easy|]. intros start May. apply shadowing_prevails; auto using game_sane, refills_sane.
  eapply P, shadow_may_start; eauto using game_sane.
Qed.
