(* A strategy that prevails still prevails after any past that it allows. *)
From Megcert Require Export Strategies.

(* The play that has this past, and then goes on as [play]. *)
Fixpoint resumed {T} (past : list T) (play : nat -> T) :=
  match past with [] => play | t :: before => resumed before (fun i => match i with O => t | S j => play j end) end.

Lemma resumed_at {T} (past : list T) : forall play i,
  resumed past play (i + length past) = play i /\
    past_of (resumed past play) (i + length past) = past_of play i ++ past.
Proof.
  induction past as [|t past IH]; intros play i; cbn [resumed length]; [now rewrite Nat.add_0_r, app_nil_r|].
  rewrite <- Nat.add_succ_comm. edestruct (fun play => IH play (S i)) as [-> ->]. split; [easy|]. clear.
  induction i; simpl in *; congruence.
Qed.

Lemma often_later (P : nat -> Prop) k : often (fun i => P (i + k)%nat) <-> often P.
Proof.
  split; intros O n; [destruct (O n) as (i & ? & ?); exists (i + k)%nat|destruct (O (n + k)%nat) as (i & ? & ?);
    exists (i - k)%nat];
    (split; [lia|]); [easy|now rewrite Nat.sub_add by lia].
Qed.

Theorem prevails_onwards g q any s root x floor past y :
  controller_prevails g q any s root x floor -> possible g q any s root x past ->
  (forall d, (d < stores g)%nat -> cut g q any d (y d) = level g q any x past d) ->
  controller_prevails g q any s (here s root past) y floor.
Proof.
  intros [Safety (kinds & kind & Even)] Past Y. set (now := here s root past).
  assert (Levels : forall later d, (d < stores g)%nat -> level g q any x (later ++ past) d = level g q any y later d).
  { intros later d D. induction later as [|t later IH]; simpl; [now rewrite Y|now rewrite IH]. }
  assert (Here : forall later, here s root (later ++ past) = here s now later) by now intros [].
  assert (Possible : forall later, possible g q any s now y later -> possible g q any s root x (later ++ past)).
  { induction later as [|t later IH]; [easy|]. intros (P%IH & _ & (r & R%(reads_alike _ _ _ _ _ _ (Levels _)) & M) & A).
    simpl. rewrite Here. split; [easy|]. split; [now apply Safety|eauto]. }
  split.
  - intros later (Safe & Ready & Floor)%Possible%Safety. split; [now apply (safe_alike _ _ _ _ _ (Levels _))|]. split.
    + intros r R%(reads_alike _ _ _ _ _ _ (Levels _))%Ready. unfold state_after in *. now rewrite Here in R.
    + intros d D. rewrite <- Levels; auto.
  - exists kinds, (fun later => kind (later ++ past)). intros play Endless Fair.
    pose proof (resumed_at past play) as At.
    assert (State : forall i,
      state_after s root (past_of (resumed past play) (i + length past)) = state_after s now (past_of play i)).
    { intros i. unfold state_after. now rewrite (proj2 (At i)), Here. }
    destruct (Even (resumed past play)) as (m & [Often [n Late]] & ?).
    + intros i. generalize (Possible _ (Endless i)). rewrite <- (proj2 (At i)), Nat.add_comm.
      generalize (resumed past play). clear. induction (length past) as [|k IH]; [easy|]. intros play [P _].
      now apply IH.
    + intros k e K E Coin Often%(often_later _ (length past)). apply (often_later _ (length past)).
      eapply often_mono; [apply (Fair k e K E Coin), (often_mono _ _ Often)|]; intros i; cbv beta;
        rewrite ?State; destruct (At i) as [Turn ->]; now rewrite ?Turn.
    + exists m. split; [split|easy].
      * apply (often_later _ (length past)) in Often. apply (often_mono _ _ Often). intros i. now rewrite State.
      * exists n. intros i I. rewrite <- State. apply Late. lia.
Qed.

Lemma wins_onwards g q any s root x past : side s = Controller -> finite s -> In root (roots s) ->
  controller_prevails g q any s root x (fun _ => 0) -> possible g q any s root x past ->
  wins_at g q (state_after s root past) (level g q any x past).
Proof.
  intros Side (all & Roots & Closed) Root Wins Past. exists any, (rooted_at s (here s root past)), (here s root past).
  split; [easy|]. split; [|split; [now left|split; [easy|]]].
  - exists all. split; [|easy]. intros ? [<-|[]]. induction past as [|t past IH]; [auto|].
    destruct Past as (P%IH & _ & (r & _ & M) & _). eapply Closed; eauto.
  - apply (prevails_onwards g q any s root x _ past _ Wins Past). intros d D.
    destruct (proj1 (proj1 Wins _ Past) d D) as [_ Top].
    unfold cut. destruct (cap g q any d); [specialize (Top _ eq_refl)|easy]. destruct (overflows g d); lia.
Qed.
