(* The ways in which a table loses a lasso that it allows. *)
From Megcert Require Export Replay Trap.

Section Refuting.
  Variables (c : context) (q : question) (t : table) (tested : nat -> bool) (fill : option Z).
  Let g := the_game c.
  Let n := stores g.

  Definition is_safe (x : list (option Z)) := all_stores g (fun d =>
    at_most (Some 0) (nth d x None) && (negb (overflows g d) || at_most (nth d x None) (cap_of q d))).
  Definition are_safe (seen : list (sight pick)) := forallb (fun '(_, x, y) => is_safe x && is_safe y) seen.
  Definition keeps_levels (r : replayed) :=
    are_safe (in_prefix r) && are_safe (in_first r) && are_safe (in_second r) && is_safe (after_second r) &&
    all_stores g (fun d => let gain := nth d (gains r) None in
      at_most (Some 0) gain && (negb (overflows g d) || at_most gain (Some 0))).
  Definition holds_up (r : replayed) :=
    all_stores g (fun d => at_most (nth d (after_first r) None) (nth d (after_second r) None)).

  Definition is_stuck (r : replayed) (last : Z) (errors : list Z) :=
    inside (places t) last && forallb (fun m =>
      match tree_at t last with
      | Some cases => forallb (fun found => negb (move_case m =? fst found))
                              (cases_between g q tested cases errors (at_entry r) (at_entry r))
      | None => false
      end) (moves_at t last).

  Definition priority_of (seen : sight pick) := priority g (state_at t (from_place (fst (fst seen)))).
  Definition least_priority (seen : list (sight pick)) :=
    match seen with [] => None | a :: rest =>
      Some (fold_left (fun m b => Z.min m (priority_of b)) rest (priority_of a)) end.

  (* The cycle takes every edge of each coin, at all the levels that the controller reads there. *)
  Definition is_trap (seen : list (sight pick)) :=
    let hash a x e := fold_left (fun h d =>
      (h * 1000003 + if is_read q tested d then number (nth d x None) else 0) mod 1000000007)
                                (seq 0 n) (from_place a * 65537 + e) in
    let taken := grouped (fun '(a, x, _) => hash a x (move_edge (by_move a))) seen in
    forallb (fun '(a, x, y) =>
      let state := state_at t (from_place a) in
      negb (coin g state) || same_levels g q tested x y && forallb (fun e =>
        existsb (fun '(b, z, _) => (from_place b =? from_place a) && (move_edge (by_move b) =? e) &&
          same_levels g q tested z x)
                (members taken (hash a x e))) (leaving c state)) seen.

  Lemma least_priority_is seen m : least_priority seen = Some m ->
    (exists a, In a seen /\ priority_of a = m) /\ forall a, In a seen -> m <= priority_of a.
  Proof.
    destruct seen as [|a rest]; [easy|]. intros [= <-]. induction rest as [|b rest [(x & I & Is) Below]] using rev_ind.
    - simpl. split; [eauto|]. intros ? [<-|[]]. lia.
    - rewrite fold_left_app, app_comm_cons. cbn [fold_left]. setoid_rewrite in_app_iff. split.
      + destruct (Z.le_ge_cases (priority_of x) (priority_of b)); [exists x|exists b]; (split; [simpl; auto|lia]).
      + intros y [Y%Below|[<-|[]]]; lia.
  Qed.

  Variables (root : Z) (first : list (option Z)) (prefix cycle : list (stretch pick)) (any : choice) (last : Z).
  Let r := replay g q fill first prefix cycle.
  Hypotheses (Sane : sane c) (Terms : sane_terms g q) (Table : sane_table g t).
  Hypothesis Checked : check_moves g q t tested root first prefix cycle r = Ok last.
  Hypothesis Fill : forall d f, fill = Some f -> any_credit any d = f /\ Z.of_N (any_size any d) = f.
  Hypothesis Credit : forall d, (d < n)%nat -> nth d first None = None -> credit_of q d = None.

  Let s := table_strategy t.
  Let start := true_start g q first any.
  Let past := past_of (played g q prefix cycle).
  Let x i := level g q any start (past i).
  Let P := entry prefix.
  Let C := period cycle.
  Let counts := counted g q fill first prefix cycle.
  (* Applies a lemma of Replay.v to this lasso. *)
  Ltac replayed lemma := eapply lemma; eassumption.

  Local Notation Sees := (replay_sees g q fill first prefix cycle).
  Lemma count_is i d : (d < n)%nat -> match counts i d with Some v => x i d = v | None => fill = None /\
    cap_of q d = None end.
  Proof. intros. replayed counted_is. Qed.
  Lemma capped d : (d < n)%nat -> cap g q any d = cap_of q d /\ (overflows g d = true -> cap_of q d <> None).
  Proof. intros D. split; [replayed cap_is|intros O; eapply proj1; replayed is_bounded]. Qed.
  Lemma places_join : here s root (past P) = last /\
    view g q t tested root first any (past (P + C)) = view g q t tested root first any (past P) /\
    is_empty cycle = (C =? 0)%nat /\ forall j, (j < P + C)%nat ->
      from_place (picked prefix cycle j) = here s root (past j).
  Proof. replayed steps_join. Qed.
  Lemma can_be i : lasts prefix cycle i ->
    (forall j, (j < i)%nat -> possible g q any s root start (past j) -> safe g q any (x j)) ->
      possible g q any s root start (past i).
  Proof. intros. replayed is_possible. Qed.

  Lemma stuck_is_not_ready errors : is_sensed g errors = true -> is_stuck r last errors = true ->
    safe g q any (x P) -> ~ ready g q any s root start (past P).
  Proof.
    intros Errors [Last%inside_iff Stuck]%andb_prop Safe Ready. pose proof (proj1 (proj1 Sees)) as Levels.
    assert (Find : forall cases, let reading d := sensed q errors (x P d) d in reads g q any (x P) reading /\
      exists piece, In (leaf cases reading, piece) (cases_between g q tested cases errors (at_entry r) (at_entry r))).
    { intros cases. eapply cases_find with (i := P); try eassumption; [|easy|split; replayed are_finite].
      intros d D. unfold r, P. rewrite (Levels d D). unfold lies_between.
      destruct (counted _ _ _ _ _ _ _ _); simpl; lia. }
    destruct (Ready _ (proj1 (Find (Leaf 0)))) as (_ & Own & Rival). unfold state_after in *.
    rewrite (proj1 places_join) in *.
    destruct (moves s last _) as [|some more] eqn:E.
    - destruct (game_sane c Sane) as (_ & _ & _ & Edge). destruct (Edge _ (proj1 (proj2 Table _ Last))) as [[e L] _].
      now destruct (Rival (fun O => Own O eq_refl) e L).
    - assert (I : In some (some :: more)) by now left. rewrite <- E in I.
      apply in_map_iff in I as (m & _ & [M Fires]%filter_In).
      rewrite forallb_forall in Stuck. apply Stuck in M. destruct (tree_at t last) as [cases|]; [|easy].
      destruct (Find cases) as (_ & piece & I). rewrite forallb_forall in M. apply M in I. simpl in *. lia.
  Qed.

  Lemma cycle_least m : least_priority (in_first r) = Some m ->
    (exists j, (P <= j < P + C)%nat /\ priority g (state_after s root (past j)) = m) /\
    forall j, (P <= j < P + C)%nat -> m <= priority g (state_after s root (past j)).
  Proof.
    intros [([[a y] z] & I & <-) Below]%least_priority_is. destruct Sees as (_ & (_ & Real & Seen) & _).
    pose proof (proj2 (proj2 (proj2 places_join))) as Place. unfold state_after. split.
    - rewrite Forall_forall in Real. destruct (Real _ I) as (j & _ & [J _] & <- & _). exists j. now rewrite <- Place.
    - intros j J. destruct (Seen j J) as (? & ? & L%Below & _). now rewrite <- Place.
  Qed.

  (** * A controller *)

  Section Controller.
    Hypothesis Prevails : controller_prevails g q any s root start (fun _ => 0).

    Lemma stays_safe i : lasts prefix cycle i -> safe g q any (x i) /\ ready g q any s root start (past i).
    Proof. intros L. split; apply Prevails, can_be; auto; intros j _; apply Prevails. Qed.

    Lemma looks_safe i y : (i <= P + C + C)%nat -> levels_are n counts i y -> is_safe y = true.
    Proof.
      intros I Y. apply all_stores_iff. intros d D. rewrite (Y d D).
      destruct (stays_safe i) as [Safe _]; [unfold lasts; lia|].
      generalize (count_is i d D) (capped d D) (Safe d D). intros Is [-> Cap] [Low Top].
      destruct (counts i d), (cap_of q d), (overflows g d); try specialize (Top _ eq_refl); simpl; easy || lia.
    Qed.

    Lemma all_look_safe from to seen : (to <= P + C + C)%nat -> saw g q fill first prefix cycle from to seen ->
      are_safe seen = true.
    Proof.
      intros To [Real _]. apply forallb_forall. rewrite Forall_forall in Real.
      intros [[a y] z] (i & j & ? & _ & Y & Z)%Real.
      rewrite (looks_safe i y), (looks_safe j z); easy || lia.
    Qed.

    Let during j := picked prefix cycle (P + j).
    Fixpoint summed j d := match j with O => Some 0 | S i =>
      after (summed i d) (gain_of g q fill (during i) d) None end.

    Lemma lap_gains laps j d : (d < n)%nat ->
      match summed j d with
      | Some v => let rise := x (P + laps * C + j) d - x (P + laps * C) d in rise <= v /\
        (overflows g d = true -> rise = v)
      | None => cap_of q d = None
      end.
    Proof.
      intros D. induction j as [|j IH]; [rewrite Nat.add_0_r; simpl; lia|]. rewrite Nat.add_succ_r.
      assert (G : forall a, _) by (intros a;
        exact (gain_is g q t tested fill root first prefix cycle any last Checked Fill a d D)).
      assert (Same : picked prefix cycle (P + laps * C + j) = during j) by apply lasso_laps.
      generalize (G (during j)) IH. clear - Same. unfold x, past, played. cbn [summed past_of level]. rewrite Same.
      unfold cut.
      destruct (summed j d), (gain_of _ _ _ _ _), (cap g q any d), (overflows g d); simpl; intuition lia.
    Qed.

    Theorem controller_keeps_levels : keeps_levels r = true.
    Proof.
      destruct Sees as ((_ & Before) & (_ & First) & End & Second). unfold keeps_levels.
      rewrite (all_look_safe O P), (all_look_safe P (P + C)), (all_look_safe (P + C) (P + C + C)),
        (looks_safe (P + C + C))
        by (easy || lia).
      apply all_stores_iff. intros d D. cbv zeta. replace (nth d (gains r) None) with (summed C d).
      2: { symmetry. refine (proj1 (scan_sound n (fun _ => None) (gain_of g q fill) during summed (fun _ _ => eq_refl)
                                   O C cycle O _ [] _ (fun d => nth_tabulate _ _ d _) _ _) d D); [|easy..].
           apply takes_nth. exact (in_cycle (spelled prefix) (spelled cycle)). }
      destruct (Nat.eq_dec C 0) as [->|Period]; [simpl; lia|].
      pose proof (fun laps => lap_gains laps C d D) as Lap. destruct (capped d D) as [Cap Bounded].
      destruct (summed C d) as [v|].
      2: { specialize (Lap O). now destruct (overflows g d); [destruct Bounded|]. }
      assert (Laps : forall laps, let rise := x (P + laps * C) d - x P d in
        rise <= Z.of_nat laps * v /\ (overflows g d = true -> rise = Z.of_nat laps * v)).
      { induction laps as [|laps IH]; [rewrite Nat.add_0_r; simpl; lia|]. specialize (Lap laps).
        replace (P + S laps * C)%nat with (P + laps * C + C)%nat by lia. cbv zeta in *. lia. }
      pose proof (fun i => proj1 (stays_safe i (or_intror Period)) d D) as Safe. rewrite Cap in Safe.
      set (many := Z.to_nat (x P d + Z.abs (number (cap_of q d)) + 1)).
      destruct (Safe P) as [? _], (Safe (P + many * C)%nat) as [? Top].
      specialize (Laps many). cbv zeta in Laps.
      assert (Many : Z.of_nat many = x P d + Z.abs (number (cap_of q d)) + 1) by lia.
      clearbody many. clear Lap Safe. assert (0 <= v) by nia. destruct (overflows g d); [|simpl; lia].
      destruct (cap_of q d); [specialize (Top _ eq_refl)|tauto]. simpl in *. nia.
    Qed.

    Theorem controller_is_even m : least_priority (in_first r) = Some m ->
      has_coins c = false \/ is_trap (in_first r) = true -> Z.even m = true.
    Proof.
      intros Least%cycle_least Trap.
      apply (trap_is_even g q any s root start (fun _ =>
        0) (played g q prefix cycle) P C (view g q t tested root first any));
        [intros; now apply view_steps| |intros; replayed is_allowed|apply places_join| |easy..].
      { intros a b [E _]%same_view. unfold state_after, s. now rewrite E. }
      intros j e J Leaves Coin. destruct Trap as [None|Trap].
      { rewrite (coins_sane c Sane None) in Coin; [easy|]. destruct Leaves as [E <-]. now apply Sane. }
      destruct Sees as (_ & (_ & Real & Seen) & _), (Seen j J) as (y & z & I & Between). rewrite Forall_forall in Real.
      destruct (Real _ I) as (i & i' & _ & _ & Y & Z). pose proof (proj2 (proj2 (proj2 places_join))) as Place.
      unfold is_trap in Trap. rewrite forallb_forall in Trap. apply Trap in I. cbv beta iota zeta in I.
      rewrite Place in I by easy.
      apply orb_prop in I as [No|[Same All]%andb_prop]; [now apply negb_true_iff, not_true_iff_false in No|].
      rewrite forallb_forall in All.
      apply (leaving_sane c Sane), All, existsb_exists in Leaves as ([[b w] ?] & [I _]%in_members & B).
      destruct (Real _ I) as (j' & _ & [J' _] & <- & W & _). apply andb_prop in B as [B Same'].
      rewrite Place in B by easy.
      exists j'. split; [easy|]. split; [|simpl; lia]. apply same_view.
      split; [apply andb_prop in B as [B%Z.eqb_eq _]; exact B|].
      intros d K. assert (D : (d < n)%nat) by (unfold is_known in K; lia). specialize (Between d D).
      assert (x j' d = x i d /\ x i d = x i' d) as [? ?] by (split; replayed same_levels_are).
      assert (Read : forall i, counted g q fill first prefix cycle i d = Some (x i d)) by (intros; replayed read_is).
      rewrite (Y d D), (Z d D), !Read in Between. unfold lies_between in Between. simpl in Between.
      change (x j' d = x j d). lia.
    Qed.
  End Controller.

  (** * An opponent, against whom the controller keeps its levels *)

  Section Opponent.
    Hypotheses (Filled : fill <> None) (Spills : all_stores g (fun d => negb (overflows g d)) = true).
    Hypotheses (Keeps : keeps_levels r = true) (Holds : holds_up r = true).

    Lemma never_runs_out i : lasts prefix cycle i -> safe g q any (x i).
    Proof.
      intros Lasts d D. pose proof (proj1 (all_stores_iff _ _) Spills d D) as Spill%negb_true_iff. split.
      2: { intros top Cap. unfold x. destruct (past i); simpl; unfold cut; rewrite Cap, Spill; lia. }
      assert (Count : forall i, counts i d = Some (x i d)).
      { intros j. generalize (count_is j d D). destruct (counts j d); [congruence|tauto]. }
      assert (Looks : forall y, is_safe y = true -> at_most (Some 0) (nth d y None) = true).
      { intros y Y. now apply (proj1 (all_stores_iff _ _) Y), andb_prop in D. }
      assert (Saw : forall from to seen j, saw g q fill first prefix cycle from to seen -> are_safe seen = true ->
                (from <= j < to)%nat -> 0 <= x j d).
      { intros from to seen j [_ Seen] Safe (y & z & I & Between)%Seen. unfold are_safe in Safe.
        rewrite forallb_forall in Safe.
        apply Safe, andb_prop in I as [Y%Looks Z%Looks]. specialize (Between d D). fold counts in Between.
        rewrite Count in Between.
        unfold lies_between in Between. clear - Between Y Z. destruct (nth d y None), (nth d z None); simpl in *; lia. }
      destruct Sees as ((_ & Before) & (Middle & First) & End & Second). assert (K := Keeps). unfold keeps_levels in K.
      rewrite !andb_true_iff in K. destruct K as [[[[S0 S1] S2] Last%Looks] _]. unfold r in Last.
      rewrite (End d D) in Last.
      fold counts P C in Last. rewrite Count in Last.
      assert (Rises : forall j, (P + C <= j)%nat -> x j d <= x (j + C) d).
      { induction 1 as [|j Late IH].
        - apply (proj1 (all_stores_iff _ _) Holds) in D as H. unfold r in H. rewrite (Middle d D), (End d D) in H.
          fold counts P C in H. rewrite !Count in H. now apply Z.leb_le.
        - assert (Same : picked prefix cycle (j + C) = picked prefix cycle j) by (apply lasso_repeats; clear - Late;
            unfold P, entry in *; lia).
          revert IH. clear - Same. unfold x, past, played. cbn [Nat.add past_of level]. rewrite Same. unfold cut.
          destruct (cap _ _ _ _), (overflows g d); lia. }
      apply Z.leb_le in Last. revert Lasts.
      generalize (fun j => Saw _ _ _ j Before S0) (fun j => Saw _ _ _ j First S1) (fun j => Saw _ _ _ j Second S2).
      unfold lasts. fold P C. clear - Last Rises. intros A0 A1 A2. induction i as [i IH] using lt_wf_ind. intros Lasts.
      destruct (Nat.eq_dec i (P + C + C)) as [->|]; [easy|].
      destruct (le_lt_dec (P + C + C) i); [|generalize (A0 i) (A1 i) (A2 i); lia].
      specialize (Rises (i - C)%nat). specialize (IH (i - C)%nat). replace (i - C + C)%nat with i in Rises; lia.
    Qed.

    Lemma all_is_possible i : lasts prefix cycle i -> possible g q any s root start (past i).
    Proof. intros L. apply can_be; [easy|]. intros j J _. apply never_runs_out. unfold lasts in *. lia. Qed.

    Theorem opponent_is_odd m : least_priority (in_first r) = Some m -> opponent_prevails g q any s root start ->
      Z.even m = false.
    Proof.
      intros [(j & J & Is) Below]%cycle_least [_ Odd]. apply not_true_is_false. intros Even.
      apply (Odd (played g q prefix cycle)); [intros i; apply all_is_possible; right; lia|]. exists m.
      split; [split|easy].
      - intros from. exists (j + from * C)%nat. split; [nia|]. rewrite <- Is. unfold state_after. do 2 f_equal.
        apply (same_view g q t tested root first any). induction from as [|laps <-]; [now rewrite Nat.add_0_r|].
        replace (j + S laps * C)%nat with (j + laps * C + C)%nat by lia. eapply view_repeats; try eassumption. lia.
      - exists P. intros i I. edestruct comes_earlier with (i := i) as (k & K & _ & [E _]%same_view); try eassumption;
          [right; lia|].
        rewrite (Below k) by lia. apply Z.eq_le_incl. unfold state_after. do 2 f_equal. now symmetry.
    Qed.
  End Opponent.
End Refuting.
