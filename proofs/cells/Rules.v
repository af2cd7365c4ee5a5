(* A controller that reads the levels keeps them in the cells, whatever the amounts and the readings. *)
From Megcert Require Export Partition.

Section Rules.
  (* A refill that no cap stops gives [plenty]. *)
  Variables (c : context) (q : question) (t : table) (cells : partition) (plenty : N).
  Let g := the_game c.
  Let n := stores g.

  (* At the opponent's states the controller reads nothing, and has a move for every edge. *)
  Definition answers_all (p : Z) :=
    same_player (owner g (state_at t p)) Controller ||
    negb (is_some (tree_at t p)) &&
    let answered := grouped move_edge (moves_at t p) in
    forallb (fun e => negb (is_empty (members answered e))) (leaving c (state_at t p)).

  Definition is_capped d := is_some (cap_of q d).
  Definition readings (b : box) : box := tabulate n (fun d =>
    (Z.max 0 (fst (span_at b d) - error g d), after (snd (span_at b d)) (Some (error g d)) (cap_of q d))).
  (* The levels in the box that may be read as one of the piece. *)
  Definition misread (b piece : box) : box := tabulate n (fun d =>
    let (low, high) := span_at b d in
    if is_capped d then (Z.max low (fst (span_at piece d) - error g d), after (snd (span_at piece d))
      (Some (error g d)) high)
    else (low, high)).
  (* The moves that are allowed, for each piece of the box. *)
  Definition choices (p : Z) (b : box) :=
    match tree_at t p with
    | None => [(moves_at t p, b)]
    | Some cases =>
        map' (fun '(case, piece) => (filter' (fun m => move_case m =? case) (moves_at t p), misread b piece))
             (met n is_capped cases (readings b))
    end.

  Definition way_of (k : Z) (b : box) (m : move) :=
    let e := move_edge m in
    let amounts := tabulate n (fun d =>
      (match least_amount g q d e with Some w => w | None => Z.of_N plenty end, most_amount g q d e)) in
    {| from_cell := k;  by_edge := e;  to_place := move_head m;  before := b;  amounts := amounts;
       ends := tabulate n (fun d =>
         (fst (span_at b d) + fst (span_at amounts d), after (snd (span_at b d)) (snd (span_at amounts d)) None)) |}.
  Definition choices_in k := choices (cell_place cells k) (cell_box cells k).
  Definition all_ways :=
    flat_map' (fun k => flat_map' (fun '(moves, b) => map' (way_of k b) moves) (choices_in k)) (upto (size cells)).

  Definition is_nonnegative (b : box) := all_stores g (fun d => 0 <=? fst (span_at b d)).
  Definition is_under_caps (b : box) :=
    all_stores g (fun d => negb (overflows g d) || is_capped d && at_most (snd (span_at b d)) (cap_of q d)).
  (* No level falls below the least of this and of those at the start. *)
  Definition lowest (ways : list way) (start : Z) (d : nat) :=
    let least := fold_left (fun least w => Z.min least (fst (span_at (ends w) d))) ways start in
    match cap_of q d with Some top => Z.min least top | None => least end.

  Definition outcome_of e := if coin g (source g e) then e else -1.
  Definition check_rules (layers : list layer) :=
    need (forallb answers_all (upto (places t))) "closed: a place lacks a move";;
    need (forallb (fun k => forallb (fun choice => negb (is_empty (fst choice))) (choices_in k)) (upto (size cells)))
      "fires: the controller may have no move";;
    let ways := all_ways in
    need (forallb (fun w => is_nonnegative (ends w)) ways) "nonnegative: a step may run out";;
    need (forallb (fun w => is_under_caps (ends w)) ways) "overflow: a step may pass the cap";;
    do links <- links_of g q cells outcome_of ways;
    peel Opponent (fun k => priority g (state_at t (cell_place cells k)) + 1) links layers;;
    Ok ways.

  (** * Soundness *)

  Variable any : choice.
  Hypotheses (Sane : sane c) (Terms : sane_terms g q) (Table : sane_table g t) (Side : plays_for t = Controller).
  Hypothesis Plenty : forall d, any_size any d = plenty.
  Let s := table_strategy t.

  Lemma choices_find p b x reading : contains n b x -> reads g q any x reading -> exists allowed piece,
    In (allowed, piece) (choices p b) /\ contains n piece x /\
    moves s p reading = map (fun m => (move_edge m, move_head m)) allowed.
  Proof.
    intros B R. unfold choices. simpl. destruct (tree_at t p) as [cases|].
    2: { exists (moves_at t p), b. simpl. repeat (split; [now auto|]). f_equal.
      induction (moves_at t p); simpl; congruence. }
    assert (Near : forall d top, (d < n)%nat -> cap_of q d = Some top ->
                     0 <= reading d <= top /\ Z.abs (reading d - x d) <= error g d).
    { intros d top D C. apply R; [easy|]. unfold cap. fold (cap_of q d). now rewrite C. }
    destruct (met_finds n is_capped cases (readings b) reading) as (piece & I & F).
    { intros d [D%Nat.ltb_lt C]%andb_prop. unfold readings, is_capped in *. rewrite span_tabulate by easy.
      generalize (B d D) (fun top => Near d top D). destruct (cap_of q d); [|easy]. intros [] N.
      specialize (N _ eq_refl).
      unfold spans. destruct (snd (span_at b d)); simpl in *; lia. }
    eexists _, (misread b piece). rewrite map'_eq. split; [apply in_map_iff; eexists; split; [|exact I]; reflexivity|].
    rewrite filter'_eq. split; [|easy]. intros d D. unfold misread. rewrite span_tabulate by easy.
    generalize (B d D) (F d) (fun top => Near d top D). unfold is_known, is_capped, spans.
    destruct (span_at b d) as [low high], (cap_of q d); [|easy]. intros [] [] N; [simpl; lia|].
    specialize (N _ eq_refl).
    destruct high, (snd (span_at piece d)); simpl in *; lia.
  Qed.

  Lemma choices_are_moves p b allowed piece : In (allowed, piece) (choices p b) -> incl allowed (moves_at t p).
  Proof.
    unfold choices. destruct (tree_at t p); [|now intros [[= <- _]|[]]].
    rewrite map'_eq, in_map_iff. intros ([] & [= <- _] & _). rewrite filter'_eq. apply incl_filter.
  Qed.

  Lemma in_all_ways w : In w all_ways <-> exists k allowed b m,
    within (size cells) k /\ In (allowed, b) (choices_in k) /\ In m allowed /\ w = way_of k b m.
  Proof.
    unfold all_ways. rewrite flat_map'_eq, in_flat_map. setoid_rewrite flat_map'_eq. setoid_rewrite in_flat_map. split.
    - intros (k & K%in_upto & [allowed b] & C & W). rewrite map'_eq in W. apply in_map_iff in W as (m & <- & M).
      eauto 9.
    - intros (k & allowed & b & m & K%in_upto & C & M & ->). exists k. split; [easy|]. exists (allowed, b).
      rewrite map'_eq. auto using in_map.
  Qed.

  Lemma cut_safe b raw : is_nonnegative b = true -> is_under_caps b = true -> contains n b raw ->
    safe g q any (fun d => cut g q any d (raw d)).
  Proof.
    unfold is_nonnegative, is_under_caps. rewrite !all_stores_iff. intros N U B d D.
    generalize (N d D) (U d D) (B d D) (proj1 (Terms d D)). unfold is_capped, spans, cut, cap, cap_of.
    destruct (nth d (caps q) None) as [top|], (overflows g d); try easy; intros ? ? [] C; try specialize (C _ eq_refl).
    all: destruct (snd (span_at b d)); simpl in *; (split; [|intros ? [= <-]]); lia.
  Qed.

  Lemma lowest_below ways start d raw : start <= raw \/ (exists w, In w ways /\ fst (span_at (ends w) d) <= raw) ->
    lowest ways start d <= cut g q any d raw.
  Proof.
    intros H. unfold lowest. set (least := fold_left _ _ _). assert (least <= raw).
    { subst least. revert start H.
      induction ways as [|w ways IH]; simpl; intros start H; [now destruct H as [|(? & [] & _)]|].
      apply IH. destruct H as [|(w' & [<-|] & ?)]; [lia|lia|eauto]. }
    unfold cut, cap, cap_of. destruct (nth d (caps q) None), (overflows g d); lia.
  Qed.

  Variables (layers : list layer) (ways : list way) (root : Z) (starting : box) (start : levels).
  Hypotheses (Checked : check_rules layers = Ok ways) (Root : within (places t) root) (Start :
    contains n starting start).
  Hypotheses (Nonnegative : is_nonnegative starting = true) (Under : is_under_caps starting = true).
  Hypothesis Initial : is_some (holding g q cells root starting) = true.

  Let x (past : list (turn Z)) : levels := level g q any start past.
  Let at_ past : Z := here s root past.
  Let cell past := cell_at cells (at_ past) (x past).
  Let invariant past := within (places t) (at_ past) /\ safe g q any (x past) /\ held g cells (at_ past) (x past).

  Lemma rules_step links (turn : turn Z) past : links_of g q cells outcome_of all_ways = Ok links ->
    invariant past -> possible g q any s root start (turn :: past) ->
    invariant (turn :: past) /\ leaves g (state_at t (at_ past)) (edge turn) /\
    (forall d any_start, (d < n)%nat -> lowest all_ways any_start d <= x (turn :: past) d) /\
    exists k, In k links /\ tail k = cell past /\ head k = cell (turn :: past) /\ outcome k = outcome_of (edge turn) /\
              bounds (rises k) (measures g q any (x past)) (measures g q any (x (turn :: past))).
  Proof.
    intros Links (Place & Safe & K & Over & B) (_ & _ & (reading & R & Move) & Amount).
    assert (H := Checked). do 2 pass H. obtain H as Low. obtain H as High. clear H. rewrite forallb_forall in Low, High.
    destruct (choices_find (at_ past) _ _ _ B R) as (allowed & b & C & Before & E). fold (at_ past) in Move.
    rewrite E in Move. apply in_map_iff in Move as (m & [= Edge Next] & M).
    destruct (proj2 (proj2 Table _ Place) m (choices_are_moves _ _ _ _ C _ M)) as (Leaves & Head & _).
    set (w := way_of (cell past) b m). assert (W : In w all_ways).
    { apply in_all_ways. exists (cell past), allowed, b, m. unfold choices_in, cell. now rewrite Over. }
    set (a d := if refills g d (edge turn) then refill g q any d else amount turn d).
    assert (A : contains n (amounts w) a).
    { intros d D. simpl. rewrite span_tabulate, Edge by easy. specialize (Amount d D). simpl in Amount.
      rewrite Side in Amount.
      generalize (High w W). unfold is_under_caps. rewrite all_stores_iff. intros U. specialize (U d D). revert U.
      unfold a, least_amount, most_amount, refill, cap, is_capped, cap_of, spans. rewrite Plenty.
      destruct (refills g d _), (nth d (caps q) None), (overflows g d); simpl; lia. }
    assert (Ends : contains n (ends w) (fun d => x past d + a d)).
    { intros d D. generalize (Before d D) (A d D). unfold w, way_of, spans. cbn [ends amounts].
      rewrite !span_tabulate by easy. destruct (span_at b d) as [? []], (most_amount _ _ _ _); simpl; lia. }
    pose proof (cut_safe _ _ (Low w W) (High w W) Ends) as Safe'.
    destruct (links_follow g q cells outcome_of any _ _ w _ a (x (turn :: past)) Links W Before A Ends) as [Held Link];
      auto.
    unfold invariant, cell at 2. change (at_ (turn :: past)) with (next turn). rewrite <- Next, <- Edge.
    repeat (split; [easy|]). split; [|easy]. intros d ? D. apply lowest_below. right. exists w. split; [easy|].
    now apply Ends.
  Qed.

  Lemma rules_invariant past : possible g q any s root start past -> invariant past.
  Proof.
    assert (H := Checked). do 4 pass H. step H as links Links. induction past as [|turn past IH]; intros P.
    - pose proof (cut_safe _ _ Nonnegative Under Start) as Safe. repeat (split; [easy|]).
      destruct (holding g q cells root starting) eqn:E; [|easy].
      now apply (holding_holds _ _ _ any _ _ _ start (x []) E).
    - apply (rules_step links); auto. apply IH, P.
  Qed.

  Lemma rules_ready past : invariant past -> ready g q any s root start past.
  Proof.
    intros (Place & _ & K%in_upto & Over & B) reading R. assert (H := Checked). obtain H as Closed. obtain H as Fires.
    clear H. destruct (choices_find (at_ past) _ _ _ B R) as (allowed & b & C & _ & E). cbv zeta. split; [|split].
    - fold (at_ past). rewrite E. intros e p (m & [= <- <-] & M%(choices_are_moves _ _ _ _ C))%in_map_iff.
      now destruct (proj2 (proj2 Table _ Place) m M) as (? & _ & ?).
    - intros _. fold (at_ past). rewrite E. rewrite forallb_forall in Fires. specialize (Fires _ K).
      unfold choices_in in Fires. rewrite forallb_forall, Over in Fires. specialize (Fires _ C). now destruct allowed.
    - simpl. rewrite Side. intros Other e Leaves%(leaving_sane c Sane). apply (proj1 (all_upto _ _) Closed) in Place.
      apply orb_prop in Place as [Own%same_player_iff|[Blind All]%andb_prop]; [easy|].
      rewrite forallb_forall in All. specialize (All e Leaves). fold (at_ past). destruct (tree_at t _); [easy|].
      destruct (members _ e) as [|m more] eqn:M; [easy|]. assert (I : In m (m :: more)) by now left.
      rewrite <- M in I. apply in_members in I as [I <-]. exists (move_head m). apply in_map_iff. exists m.
      now rewrite filter_In.
  Qed.

  Theorem rules_prevail floor :
    (forall d, (d < n)%nat -> exists least, least <= start d /\ floor d = lowest ways least d) ->
    controller_prevails g q any s root start floor.
  Proof.
    intros Floor. assert (H := Checked). do 4 pass H. step H as links Links. step H as u Peel. injection H as Ways.
    split.
    { intros past P. pose proof (rules_invariant _ P) as I. split; [apply I|]. split; [now apply rules_ready|].
      intros d D. destruct (Floor d D) as (least & ? & ->). rewrite <- Ways.
      destruct past as [|turn past]; [apply lowest_below; auto|].
      apply (rules_step links); auto. apply rules_invariant, P. }
    exists (size cells), cell. intros play Endless Fair.
    pose proof (fun i => rules_invariant _ (Endless i)) as I.
    pose proof (fun i => rules_step links (play i) _ Links (I i) (Endless (S i))) as Step.
    assert (Over : forall i, cell_place cells (cell (past_of play i)) = at_ (past_of play i)) by apply I.
    destruct (peel_along _ _ _ _ _ (fun i => cell (past_of play i)) (fun i => outcome_of (edge (play i)))
                (fun i => measures g q any (x (past_of play i))) Peel) as (m & M & Parity); [apply Step| |].
    2: { apply (lowered _ m); [|easy]. revert M. apply least_recurring_ext. intros i. now rewrite Over. }
    intros k (w & (from & allowed & b & m & K & C & M & ->)%in_all_ways & ->
      & ->)%(links_come_from _ _ _ _ _ _ _ Links) Often.
    cbn [way_of from_cell by_edge] in *.
    assert (Same : forall i, cell (past_of play i) = from ->
      leaves g (state_at t (at_ (past_of play i))) (move_edge m)).
    { intros i <-. apply choices_are_moves in C. rewrite Over in C. apply Table; [apply I|auto]. }
    destruct (coin g (source g (move_edge m))) eqn:Coin.
    - eapply often_mono; [apply (Fair from (move_edge m)); auto|now intros i [-> ->]].
      + destruct (Often O) as (i & _ & ?). now apply (Same i).
      + apply (often_mono _ _ Often). intros i E. split; [easy|]. symmetry. now apply Same.
    - apply (often_mono _ _ Often). intros i E. split; [easy|]. unfold outcome_of.
      destruct (Step i) as (_ & [_ Source] & _), (Same i E) as [_ Source']. rewrite <- Source' in Source.
      simpl in *. now rewrite Source, Coin.
  Qed.
End Rules.
