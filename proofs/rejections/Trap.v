(* A cycle that no coin can leave, and whose least priority is odd, refutes a controller.

   The cycle itself need not be fair for the controller's kinds of past. So a new play is made of its turns: wherever
     the
   controller cannot tell several of them apart, the play takes those in rotation, separately for each kind. *)
From Megcert Require Export Strategies.

Section Rotation.
  Context {T : Type} (key : list T -> list Z).

  (* How many earlier pasts had this key. *)
  Fixpoint visits (k : list Z) (past : list T) :=
    match past with [] => O | _ :: before =>
      ((if list_eq_dec Z.eq_dec (key before) k then 1 else 0) + visits k before)%nat end.

  Lemma every_count (play : nat -> T) k from more : often (fun i => key (past_of play i) = k) ->
    exists i, (from <= i)%nat /\ key (past_of play i) = k /\
      visits k (past_of play i) = (more + visits k (past_of play from))%nat.
  Proof.
    intros Often.
    assert (Next : forall j, exists i, (j <= i)%nat /\ key (past_of play i) = k /\
      visits k (past_of play i) = visits k (past_of play j)).
    { intros j. destruct (Often j) as (i & Late & Key). replace i with (i - j + j)%nat in Key by lia. clear Late.
      revert Key. generalize (i - j)%nat as gap. intros gap. revert j.
      induction gap as [|gap IH]; intros j Key; [eauto|].
      destruct (list_eq_dec Z.eq_dec (key (past_of play j)) k) eqn:E; [eauto|]. rewrite Nat.add_succ_comm in Key.
      destruct (IH _ Key) as (first & ? & ? & Count). exists first. simpl in Count. rewrite E in Count. intuition lia. }
    induction more as [|more (j & ? & Key & Count)]; [apply Next|]. destruct (Next (S j)) as (i & ? & ? & Count').
    exists i. simpl in Count'. destruct (list_eq_dec _ _ _); [intuition lia|easy].
  Qed.

  Lemma every_remainder play k period r : (r < period)%nat -> often (fun i => key (past_of play i) = k) ->
    often (fun i => key (past_of play i) = k /\ (visits k (past_of play i) mod period = r)%nat).
  Proof.
    intros R Often from. set (so_far := visits k (past_of play from)).
    destruct (every_count play k from (r + so_far * period - so_far) Often) as (i & ? & ? & Count). exists i.
    repeat split; auto. replace (visits _ _) with (r + so_far * period)%nat by (fold so_far in Count; nia).
    rewrite Nat.mod_add by lia. now apply Nat.mod_small.
  Qed.
End Rotation.

Section Trap.
  Variables (g : game) (q : question) (any : choice) (s : strategy) (root : place s) (start floor : levels).
  (* The cycle is the [period] turns of [lasso] from [entry] on. A [view] is what the controller can tell of a past. *)
  Variables (lasso : nat -> turn (place s)) (entry period : nat) (view : list (turn (place s)) -> list Z) (least : Z).
  Let on_cycle j := (entry <= j < entry + period)%nat.
  Let view_at j := view (past_of lasso j).
  Let state_at j := state_after s root (past_of lasso j).

  Hypothesis Step : forall t past past', view past = view past' -> view (t :: past) = view (t :: past').
  Hypothesis State : forall past past', view past = view past' -> state_after s root past = state_after s root past'.
  Hypothesis Allowed : forall j past, (j < entry + period)%nat -> view past = view_at j ->
    possible g q any s root start past -> safe g q any (level g q any start past) ->
    possible g q any s root start (lasso j :: past).
  Hypothesis Closes : view_at (entry + period) = view_at entry.
  Hypothesis Coins : forall j e, on_cycle j -> leaves g (state_at j) e -> coin g (state_at j) = true ->
    exists j', on_cycle j' /\ view_at j' = view_at j /\ edge (lasso j') = e.
  Hypothesis Least : (exists j, on_cycle j /\ priority g (state_at j) = least) /\
                     forall j, on_cycle j -> least <= priority g (state_at j).
  Hypothesis Prevails : controller_prevails g q any s root start floor.

  Section Kinds.
    Variables (kinds : Z) (kind : list (turn (place s)) -> Z).
    Let sort past := if inside kinds (kind past) then kind past else -1.
    Let key past := sort past :: view past.
    Let is_at past j := if list_eq_dec Z.eq_dec (view past) (view_at j) then true else false.
    Let position past :=
      if (length past <? entry)%nat then length past else
      let j := (entry + visits key (key past) past mod period)%nat in
      if is_at past j then j else match find (is_at past) (seq entry period) with Some j => j | None => entry end.
    Let play := play_of (fun past => lasso (position past)).
    Let past := past_of play.

    Lemma play_at i : play i = lasso (position (past i)).
    Proof. unfold past, play. now rewrite past_of_play_of. Qed.
    Lemma length_past i : length (past i) = i.
    Proof. induction i; simpl; auto. Qed.
    Lemma is_at_iff before j : is_at before j = true <-> view before = view_at j.
    Proof. unfold is_at. now destruct (list_eq_dec _ _ _). Qed.
    Lemma period_positive : period <> O.
    Proof. destruct Least as [(j & J & _) _]. unfold on_cycle in J. lia. Qed.

    Lemma position_fits i : view (past i) = view_at (position (past i)) /\
      if (i <? entry)%nat then position (past i) = i else on_cycle (position (past i)).
    Proof.
      pose proof period_positive as Period.
      assert (Find : forall i j, view (past i) = view_at j ->
        (if i <? entry then j = i else entry <= j <= entry + period)%nat ->
        view (past i) = view_at (position (past i)) /\
        if (i <? entry)%nat then position (past i) = i else on_cycle (position (past i))).
      { clear i. intros i j View J. unfold position, on_cycle. rewrite length_past.
        destruct (i <? entry)%nat; [now subst j|].
        cbv zeta. pose proof (Nat.mod_upper_bound (visits key (key (past i)) (past i)) _ Period).
        destruct (is_at _ _) eqn:At; [apply is_at_iff in At; split; [easy|lia]|]. destruct (find _ _) eqn:F.
        - now apply find_some in F as [?%in_seq ?%is_at_iff].
        - destruct (Nat.eq_dec j (entry + period)) as [->|]; [split; [congruence|lia]|].
          apply is_at_iff in View. rewrite (find_none _ _ F) in View; [easy|apply in_seq; lia]. }
      induction i as [|i [View Where]]; [apply (Find O O); [easy|destruct (Nat.ltb_spec 0 entry); lia]|].
      apply (Find _ (S (position (past i)))).
      - change (past (S i)) with (play i :: past i). rewrite play_at. now apply Step.
      - unfold on_cycle in Where. destruct (Nat.ltb_spec i entry), (Nat.ltb_spec (S i) entry); lia.
    Qed.

    Lemma rotation_endless : endless g q any s root start play.
    Proof.
      intros i. induction i as [|i IH]; [easy|]. destruct (position_fits i) as [View Where]. cbn [past_of].
      rewrite play_at.
      apply Allowed; auto; [|now apply Prevails]. unfold on_cycle in Where. destruct (Nat.ltb_spec i entry); lia.
    Qed.

    Lemma stays : eventually (fun i => exists j, on_cycle j /\ view (past i) = view_at j).
    Proof. exists entry. intros i Late. destruct (position_fits i). destruct (Nat.ltb_spec i entry); [lia|eauto]. Qed.

    Lemma rotates k j : on_cycle j -> often (fun i => sort (past i) = k /\ view (past i) = view_at j) ->
      often (fun i => sort (past i) = k /\ view (past i) = view_at j /\ play i = lasso j).
    Proof.
      unfold on_cycle. intros J Often from.
      destruct (every_remainder key play (k :: view_at j) period (j - entry))
        with (n := max from entry) as (i & Late & Key & Count).
      { lia. } { apply (often_mono _ _ Often). now intros i [<- <-]. }
      exists i. fold past in Key, Count. rewrite <- Key in Count. injection Key as Sort View.
      repeat split; [lia|easy..|].
      rewrite play_at. f_equal. unfold position. rewrite length_past, Count. destruct (Nat.ltb_spec i entry); [lia|].
      replace (entry + _)%nat with j by lia. cbv zeta. now rewrite (proj2 (is_at_iff _ _)).
    Qed.

    Lemma meets_all j : on_cycle j -> often (fun i => view (past i) = view_at j).
    Proof.
      set (met j := often (fun i => view (past i) = view_at j)).
      assert (Onwards : forall a b, (entry <= a)%nat -> (a <= b)%nat -> (b <= entry + period)%nat -> met a -> met b).
      { induction 2 as [|b ? IH]; [easy|]. intros B Met%IH; [|lia].
        destruct (pigeonhole (-1 :: upto kinds) (fun k i => sort (past i) = k /\ view (past i) = view_at b))
          as (k & _ & Often).
        { apply (often_mono _ _ Met). intros i ?. exists (sort (past i)). split; [|easy]. unfold sort.
          destruct (inside _ _) eqn:I; [right; now apply in_upto, inside_iff|now left]. }
        intros from. destruct (rotates k b ltac:(red; lia) Often from) as (i & ? & _ & View & Turn). exists (S i).
        split; [lia|]. change (past (S i)) with (play i :: past i). rewrite Turn. now apply Step. }
      destruct (pigeonhole (seq entry period) (fun j i => view (past i) = view_at j)) as (a & A%in_seq & Met).
      { destruct stays as [n N]. intros from. exists (max n from). split; [lia|]. setoid_rewrite in_seq. apply N. lia. }
      intros [? ?]. apply (Onwards entry); try lia. unfold met. rewrite <- Closes. apply (Onwards a); easy || lia.
    Qed.

    Lemma rotation_fair : fair g s root kinds kind play.
    Proof.
      intros k e K E Coin Often.
      destruct (pigeonhole (seq entry period) (fun j i =>
        state_at j = source g e /\ sort (past i) = k /\ view (past i) = view_at j)) as (j & J%in_seq & Oj).
      { apply (often_mono _ _ (often_and _ _ Often stays)). intros i [[Kind At] (j & J & View)]. exists j.
        split; [now apply in_seq|]. unfold sort, past. rewrite Kind, (proj2 (inside_iff _ _) K), <- At.
        now split; [apply State|]. }
      destruct (Oj O) as (_ & _ & At & _). destruct (Coins j e J) as (j' & J' & Same & Edge); [now rewrite At..|].
      eapply often_mono; [apply (rotates k j' J'), (often_mono _ _ Oj); rewrite Same; tauto|].
      intros i (Sort & _ & ->). split; [|easy]. unfold sort, within in *. destruct (inside _ _); [easy|lia].
    Qed.

    Lemma rotation_least : least_recurring (fun i => priority g (state_after s root (past i))) least.
    Proof.
      destruct Least as [(j & J & Is) Below]. split.
      - apply (often_mono _ _ (meets_all j J)). now intros i ->%State.
      - apply (eventually_mono _ _ stays). intros i (j' & J' & ->%State). now apply Below.
    Qed.
  End Kinds.

  Theorem trap_is_even : Z.even least = true.
  Proof.
    destruct (proj2 Prevails) as (kinds & kind & Even).
    destruct (Even _ (rotation_endless kinds kind) (rotation_fair kinds kind)) as (m & M & ?).
    now rewrite (least_recurring_unique _ _ _ (rotation_least kinds kind) M).
  Qed.
End Trap.
