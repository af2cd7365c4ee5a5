(* Replays a lasso on a table: the levels along it, and that the table allows each of its moves. *)
From Megcert Require Export Lasso Strategies.

(* What is seen in the prefix and in the first two laps of the cycle, and the levels after each. *)
Record replayed := {
  in_prefix : list (sight pick);  in_first : list (sight pick);  in_second : list (sight pick);
  at_entry : list (option Z);  after_first : list (option Z);  after_second : list (option Z);
  gains : list (option Z) }.

Section Replay.
  (* An amount that is "any" counts as [fill]. Where that is None, the level is None from then on. *)
  Variables (g : game) (q : question) (t : table) (tested : nat -> bool) (fill : option Z).
  Variables (root : Z) (first : list (option Z)) (prefix cycle : list (stretch pick)).
  Let n := stores g.

  Definition spill d := if overflows g d then None else cap_of q d.
  Definition or_fill (a : option Z) := if a then a else fill.
  Definition amount_of (a : pick) d := low g q d (move_edge (by_move a)) + nth d (extras a) 0.
  Definition gain_of (a : pick) d :=
    if refills g d (move_edge (by_move a)) then or_fill (cap_of q d) else Some (amount_of a d).
  Definition first_level d := or_fill (after (nth d first None) (Some 0) (spill d)).

  Definition replay :=
    let before := scan n spill gain_of prefix (tabulate n first_level) [] in
    let lap := scan n spill gain_of cycle (snd before) [] in
    let again := scan n spill gain_of cycle (snd lap) [] in
    {| in_prefix := fst before;  in_first := fst lap;  in_second := fst again;
       at_entry := snd before;  after_first := snd lap;  after_second := snd again;
       gains := snd (scan n (fun _ => None) gain_of cycle (tabulate n (fun _ => Some 0)) []) |}.

  Definition is_read d := tested d && is_some (cap_of q d).
  Definition number (a : option Z) := match a with Some x => x | None => 0 end.
  Definition sensed (errors : list Z) (x : Z) d := Z.max 0 (Z.min (x + nth d errors 0) (number (cap_of q d))).
  (* The cases that the readings may lead to, of all levels between the two. *)
  Definition cases_between (cases : tree) (errors : list Z) (x y : list (option Z)) :=
    met n is_read cases (tabulate n (fun d =>
      let (a, b) := (sensed errors (number (nth d x None)) d, sensed errors (number (nth d y None)) d) in
      (Z.min a b, Some (Z.max a b)))).
  Definition is_sensed (errors : list Z) := all_stores g (fun d => Z.abs (nth d errors 0) <=? error g d).

  Definition same_move a b :=
    (move_edge a =? move_edge b) && (move_head a =? move_head b) && (move_case a =? move_case b).
  Definition is_in_range (a : pick) := let e := move_edge (by_move a) in all_stores g (fun d =>
    let extra := nth d (extras a) 0 in
    (extra =? 0) ||
    (0 <? extra) && (low g q d e + extra <=? high g q d e) && negb (refills g d e) &&
      same_player (plays_for t) Controller).
  Definition fires (seen : sight pick) := let '(a, x, y) := seen in
    inside (places t) (from_place a) && existsb (same_move (by_move a)) (moves_at t (from_place a)) &&
    match tree_at t (from_place a) with
    | Some cases => forallb (fun found => move_case (by_move a) =? fst found) (cases_between cases (misreading a) x y)
    | None => true
    end.
  Definition same_levels (x y : list (option Z)) :=
    all_stores g (fun d => negb (is_read d) || (number (nth d x None) =? number (nth d y None))).

  Definition check_moves (r : replayed) :=
    let seen := rev_append (in_prefix r) (in_first r) in
    need (all_stores g (fun d => negb (overflows g d) || is_some (cap_of q d) && is_some (nth d first None)))
      "overflow: the store needs a cap and a definite credit";;
    do last <- match reached root prefix with Some last => Ok last | None =>
      Invalid "replay: the steps do not join" end;
    need (same_amount (reached last cycle) (Some last)) "replay: the cycle does not close";;
    need (forallb (fun seen => is_in_range (fst (fst seen))) seen) "range: an amount lies outside it";;
    need (forallb (fun seen => is_sensed (misreading (fst (fst seen)))) seen) "sensor: an error is too large";;
    need (forallb fires seen) "guard: another case fires";;
    need (same_levels (at_entry r) (after_first r)) "guard: the levels do not repeat";;
    Ok last.

  (** * The true play *)

  Definition entry := length (spelled prefix).
  Definition period := length (spelled cycle).
  Definition picked := lasso (spelled prefix) (spelled cycle).
  Definition turn_of (a : pick) := {| edge := move_edge (by_move a);  next := move_head (by_move a);
    amount := amount_of a |}.
  Definition played i := turn_of (picked i).
  Fixpoint counted i d := match i with O => first_level d | S j =>
    after (counted j d) (gain_of (picked j) d) (spill d) end.

  Definition saw (from to : nat) (seen : list (sight pick)) :=
    Forall (is_real n picked counted from to) seen /\ forall j, (from <= j < to)%nat -> is_seen n picked counted seen j.

  Lemma replay_sees :
    (levels_are n counted entry (at_entry replay) /\ saw O entry (in_prefix replay)) /\
    (levels_are n counted (entry + period) (after_first replay) /\ saw entry (entry + period) (in_first replay)) /\
    levels_are n counted (entry + period + period) (after_second replay) /\
    saw (entry + period) (entry + period + period) (in_second replay).
  Proof.
    pose proof (fun from to parts x T X R => scan_sound n spill gain_of picked counted (fun _ _ => eq_refl)
                  from to parts from x [] T X R (Forall_nil _)) as Scan.
    pose proof (takes_cycle (spelled prefix) (spelled cycle) 0) as First. rewrite Nat.add_0_r in First.
    pose proof (takes_cycle (spelled prefix) (spelled cycle) 1) as Second. rewrite Nat.mul_1_l in Second.
    assert (A := Scan O entry prefix (tabulate n first_level) (takes_prefix _ _) (fun d =>
      nth_tabulate _ _ d _) ltac:(easy)).
    assert (B := Scan entry (entry + period)%nat cycle _ First (proj1 A) ltac:(easy)).
    assert (C := Scan _ (entry + period + period)%nat cycle _ Second (proj1 B) ltac:(easy)). exact (conj A (conj B C)).
  Qed.

  Variables (any : choice) (last : Z).
  Hypotheses (Terms : sane_terms g q) (Table : sane_table g t) (Checked : check_moves replay = Ok last).
  Hypothesis Fill : forall d f, fill = Some f -> any_credit any d = f /\ Z.of_N (any_size any d) = f.
  Hypothesis Credit : forall d, (d < n)%nat -> nth d first None = None -> credit_of q d = None.

  Let s := table_strategy t.
  Definition true_start d := match nth d first None with Some x => x | None => credit g q any d end.
  Let x (past : list (turn Z)) : levels := level g q any true_start past.
  Let past := past_of played.

  Lemma is_bounded d : (d < n)%nat -> overflows g d = true -> cap_of q d <> None /\ nth d first None <> None.
  Proof.
    assert (H := Checked). obtain H as B. intros D%(proj1 (all_stores_iff _ _) B) O. rewrite O in D.
    now destruct (cap_of q d), (nth d first None).
  Qed.
  Lemma cap_is d : (d < n)%nat -> cap g q any d = cap_of q d.
  Proof. intros D. generalize (is_bounded d D). unfold cap, cap_of. destruct (nth _ _ _), (overflows g d); tauto. Qed.

  Lemma gain_is a d : (d < n)%nat ->
    let w := if refills g d (edge (turn_of a)) then refill g q any d else amount (turn_of a) d in
    match gain_of a d with Some v => w = v | None => fill = None /\ cap_of q d = None end.
  Proof.
    intros D. unfold gain_of, refill, or_fill. rewrite cap_is by easy. simpl.
    destruct (refills _ _ _), (cap_of q d); try easy.
    specialize (Fill d). destruct fill; [now apply Fill|easy].
  Qed.

  Lemma counted_is i d : (d < n)%nat ->
    match counted i d with Some v => x (past i) d = v | None => fill = None /\ cap_of q d = None end.
  Proof.
    intros D. pose proof (is_bounded d D) as B. induction i as [|i IH]; unfold x; cbn [past past_of level counted].
    - unfold first_level, or_fill, true_start, cut, credit, spill. rewrite cap_is by easy. specialize (Credit d D).
      unfold credit_of in Credit. specialize (Fill d). destruct (nth d first None); [|rewrite Credit by easy];
        destruct (overflows g d), (cap_of q d); simpl; try tauto; try lia. destruct fill; [now apply Fill|easy].
    - generalize (gain_is (picked i) d D) IH. unfold cut, spill, x, played, past. rewrite cap_is by easy. cbv zeta.
      destruct (gain_of _ _), (counted i d), (overflows g d), (cap_of q d); simpl; intuition congruence.
  Qed.

  Lemma read_is i d : is_known n is_read d = true -> counted i d = Some (x (past i) d).
  Proof.
    intros [D%Nat.ltb_lt [_ C]%andb_prop]%andb_prop. generalize (counted_is i d D).
    destruct (counted i d); [congruence|]. intros [_ E]. now rewrite E in C.
  Qed.

  (* What the table can tell of a past: its place, and the levels that it reads. *)
  Definition view (before : list (turn Z)) :=
    here s root before :: tabulate n (fun d => if is_read d then x before d else 0).

  Lemma same_view a b : view a = view b <->
    here s root a = here s root b /\ forall d, is_known n is_read d = true -> x a d = x b d.
  Proof.
    unfold view, tabulate, is_known. split.
    - intros [= ? E]. split; [easy|]. intros d [D R]%andb_prop.
      apply ext_in_map with (a := d) in E; [now rewrite R in E|].
      apply in_seq. lia.
    - intros [-> E]. f_equal. apply map_ext_in. intros d D%in_seq. specialize (E d). destruct (is_read d); lia.
  Qed.
  Lemma view_steps turn a b : view a = view b -> view (turn :: a) = view (turn :: b).
  Proof. rewrite !same_view. intros [_ E]. split; [easy|]. intros d K. unfold x in *. simpl. now rewrite E. Qed.

  Lemma same_levels_are i j a b d : levels_are n counted i a -> levels_are n counted j b -> same_levels a b = true ->
    is_known n is_read d = true -> x (past i) d = x (past j) d.
  Proof.
    intros A B Same K. destruct (andb_prop _ _ K) as [D%Nat.ltb_lt R].
    apply (proj1 (all_stores_iff _ _) Same) in D as E.
    rewrite R, A, B, !read_is in E by easy. simpl in E. lia.
  Qed.

  Lemma steps_join : here s root (past entry) = last /\ view (past (entry + period)) = view (past entry) /\
    is_empty cycle = (period =? 0)%nat /\ forall j, (j < entry + period)%nat ->
      from_place (picked j) = here s root (past j).
  Proof.
    assert (H := Checked). pass H. step H as v Prefix. obtain H as Cycle. do 3 pass H. obtain H as Repeats.
    injection H as V.
    destruct (reached root prefix) eqn:R; [injection Prefix as ->|easy]. apply reached_follows in R as [R _].
    apply same_amount_eq, reached_follows in Cycle as [Cycle Empty].
    pose proof (fun steps v => followed_joins picked (fun i => here s root (past i)) steps v (fun _ => eq_refl))
      as Joins.
    destruct (Joins _ _ O (takes_prefix _ _) R) as [Entry Before]. rewrite <- Entry in Cycle.
    pose proof (takes_cycle (spelled prefix) (spelled cycle) 0) as First. rewrite Nat.add_0_r in First.
    destruct (Joins _ _ _ First Cycle) as [Closes During]. split; [now rewrite <- V|]. split; [|split].
    - apply same_view. split; [easy|]. intros d K. symmetry. revert Repeats K. apply same_levels_are; apply replay_sees.
    - rewrite Empty. unfold period. now destruct (spelled cycle).
    - intros j J. destruct (le_lt_dec entry j); [apply During|apply Before]; fold entry period; lia.
  Qed.

  Lemma cases_find cases errors i a b y : is_sensed errors = true -> enclosed n counted i a b -> safe g q any y ->
    (forall d, is_known n is_read d = true -> y d = x (past i) d) ->
    (forall d, is_known n is_read d = true -> nth d a None <> None /\ nth d b None <> None) ->
    let reading d := sensed errors (y d) d in
    reads g q any y reading /\ exists piece, In (leaf cases reading, piece) (cases_between cases errors a b).
  Proof.
    intros Errors Between Safe Same Finite reading. split.
    - intros d top D C. destruct (Safe d D) as [? Top]. specialize (Top _ C). rewrite cap_is in C by easy.
      apply (proj1 (all_stores_iff _ _) Errors) in D. unfold reading, sensed. rewrite C. simpl. lia.
    - edestruct (met_finds n is_read cases) as (piece & I & _); [|eexists; exact I]. intros d K.
      destruct (andb_prop _ _ K) as [D%Nat.ltb_lt _], (Finite d K). rewrite span_tabulate by easy.
      specialize (Between d D).
      rewrite read_is, <- Same in Between by easy. destruct (nth d a None), (nth d b None); try easy.
      unfold lies_between, spans, reading, sensed in *. simpl in *. lia.
  Qed.

  Lemma are_finite i a d : levels_are n counted i a -> is_known n is_read d = true -> nth d a None <> None.
  Proof. intros A K. rewrite A, read_is; [easy..|]. unfold is_known in K. lia. Qed.

  Theorem is_allowed j before : (j < entry + period)%nat -> view before = view (past j) ->
    possible g q any s root true_start before -> safe g q any (x before) ->
    possible g q any s root true_start (played j :: before).
  Proof.
    intros J [Place Same]%same_view Possible Safe. rewrite <- (proj2 (proj2 (proj2 steps_join)) j J) in Place.
    assert (exists a b, In (picked j, a, b) (rev_append (in_prefix replay) (in_first replay)) /\
      enclosed n counted j a b /\
              exists i i', levels_are n counted i a /\ levels_are n counted i' b)
                as (a & b & I & Between & i & i' & A & B).
    { destruct replay_sees as ((_ & Real & Seen) & (_ & Real' & Seen') & _). rewrite Forall_forall in Real, Real'.
      destruct (le_lt_dec entry j); [destruct (Seen' j) as (a & b & I & ?)|destruct (Seen j) as (a & b & I & ?)];
        try lia;
        [destruct (Real' _ I) as (? & ? & _ & _ & ?)|destruct (Real _ I) as (? & ? & _ & _ & ?)];
        exists a, b; rewrite rev_append_rev, in_app_iff, <- in_rev; eauto 6. }
    assert (H := Checked). do 3 pass H. obtain H as Range. obtain H as Errors. obtain H as Fires. clear H.
    rewrite forallb_forall in Range, Errors, Fires. specialize (Range _ I). specialize (Errors _ I).
    apply Fires in I. apply andb_prop in I as [[Within%inside_iff (m & M & Move)%existsb_exists]%andb_prop Case].
    unfold same_move in Move. pose proof (fun cases => cases_find cases _ j a b _ Errors Between Safe Same
      (fun d K => conj (are_finite _ _ _ A K) (are_finite _ _ _ B K))) as Find.
    split; [easy|]. split; [easy|]. split.
    - eexists. split; [apply (Find (Leaf 0))|]. rewrite Place. apply in_map_iff. exists m.
      split; [simpl; f_equal; lia|].
      apply filter_In. split; [easy|]. destruct (tree_at t _) as [cases|]; [|easy].
      destruct (Find cases) as (_ & piece & I).
      rewrite forallb_forall in Case. apply Case in I. simpl in *. lia.
    - intros d D. destruct (proj2 (proj2 Table _ Within) m M) as ([E _] & _). apply (proj2 (Terms d D)) in E.
      replace (move_edge m) with (move_edge (by_move (picked j))) in E by lia.
      apply (proj1 (all_stores_iff _ _) Range) in D. simpl in *. unfold amount_of.
      destruct (plays_for t); simpl in D; lia.
  Qed.

  Definition lasts i := (i <= entry)%nat \/ period <> O.

  Lemma view_repeats i : (entry <= i)%nat -> view (past (i + period)) = view (past i).
  Proof.
    induction 1; [apply steps_join|]. cbn [Nat.add past past_of]. unfold played, picked. rewrite lasso_repeats by easy.
    now apply view_steps.
  Qed.

  Lemma comes_earlier i : lasts (S i) -> exists j,
    (j < entry + period /\ (entry <= i -> entry <= j))%nat /\ played i = played j /\ view (past i) = view (past j).
  Proof.
    induction i as [i IH] using lt_wf_ind. intros Lasts. destruct (le_lt_dec (entry + period) i); [|now exists i].
    unfold lasts in *. destruct (IH (i - period)%nat) as (j & ? & Turn & View); try lia. exists j. split; [lia|].
    rewrite <- Turn, <- View. replace i with (i - period + period)%nat at 1 3 by lia.
    split; [unfold played, picked; rewrite lasso_repeats; fold entry; easy || lia|apply view_repeats; lia].
  Qed.

  Theorem is_possible i : lasts i ->
    (forall j, (j < i)%nat -> possible g q any s root true_start (past j) -> safe g q any (x (past j))) ->
    possible g q any s root true_start (past i).
  Proof.
    induction i as [|i IH]; intros Lasts Safe; [easy|]. destruct (comes_earlier i Lasts) as (j & [J _] & Turn & View).
    assert (possible g q any s root true_start (past i)) by (apply IH; [unfold lasts in *; lia|auto]).
    cbn [past past_of]. rewrite Turn. apply is_allowed; auto.
  Qed.
End Replay.
