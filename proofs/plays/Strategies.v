(* Facts about plays that hold for every strategy. *)
From Megcert Require Export Facts Sequences.

(* The play in which each turn is a function of the past. *)
Fixpoint history {T} (pick : list T -> T) (i : nat) :=
  match i with O => [] | S j => pick (history pick j) :: history pick j end.
Definition play_of {T} (pick : list T -> T) i := pick (history pick i).

Lemma past_of_play_of {T} (pick : list T -> T) i : past_of (play_of pick) i = history pick i.
Proof. induction i; simpl; [|rewrite IHi]; easy. Qed.
Lemma past_of_map {T U} (f : T -> U) play i : past_of (fun j => f (play j)) i = map f (past_of play i).
Proof. induction i; simpl; [|rewrite IHi]; easy. Qed.

Lemma nth_map_seq {A} (f : nat -> A) n d default : (d < n)%nat -> nth d (map f (seq 0 n)) default = f d.
Proof. intros D. rewrite (nth_indep _ _ (f O)) by now rewrite map_length, seq_length. now rewrite map_nth, seq_nth. Qed.

Lemma least_recurring_unique f m n : least_recurring f m -> least_recurring f n -> m = n.
Proof.
  intros [Om Em] [On En]. destruct (often_and _ _ Om En O) as (? & ?), (often_and _ _ On Em O) as (? & ?). lia.
Qed.

Lemma reads_exactly g q any x : sane_game g -> safe g q any x -> reads g q any x x.
Proof. intros [S _] Safe d c D C. destruct (S d D), (Safe d D) as [? Below]. specialize (Below c C). lia. Qed.

Lemma may_start_least g q any : sane_game g -> may_start g q any (credit g q any).
Proof. intros [S _] d D. specialize (S d D). destruct (nth d (credits q) None); lia. Qed.

Section Prevailing.
  Variables (g : game) (q : question) (any : choice) (s : strategy) (root : place s) (start floor : levels).
  Hypothesis P : controller_prevails g q any s root start floor.

  Lemma turn_is_legal t past : possible g q any s root start (t :: past) ->
    leaves g (state_after s root past) (edge t) /\ sits s (next t) = target g (edge t).
  Proof.
    intros (Before & _ & (r & R & I) & _). destruct (proj1 P past Before) as (_ & Ready & _). now apply (Ready r R).
  Qed.

  Lemma lower_floor floor' : (forall d, (d < stores g)%nat -> floor' d <= Z.max 0 (floor d)) ->
    controller_prevails g q any s root start floor'.
  Proof.
    intros Lower. split; [|apply P]. intros past (Safe & Ready & Floor)%(proj1 P). split; [easy|]. split; [easy|].
    intros d D. specialize (Lower d D). specialize (Floor d D). destruct (Safe d D). lia.
  Qed.
End Prevailing.

(* A table is finite, so whatever it wins is won. *)
Definition rooted_at (s : strategy) (r : place s) :=
  {| side := side s;  place := place s;  sits := sits s;  roots := [r];  moves := moves s |}.

Lemma table_finite g t p : sane_table g t -> within (places t) p -> finite (rooted_at (table_strategy t) p).
Proof.
  intros [_ Sane] W. exists (upto (places t)). split; [intros r [<-|[]]; now apply in_upto|].
  intros u reading e u' U%in_upto (m & [= _ <-] & [M _]%filter_In)%in_map_iff. now apply in_upto, (Sane u U).
Qed.

Lemma table_wins g q any t p floor : sane_table g t -> plays_for t = Controller -> within (places t) p ->
  (forall start, may_start g q any start -> controller_prevails g q any (table_strategy t) p start floor) ->
  wins_with g q any (state_at t p).
Proof.
  intros Sane Side W P. exists (rooted_at (table_strategy t) p), p. split; [easy|].
  split; [now apply (table_finite g)|].
  split; [now left|]. split; [easy|]. intros start S.
  apply (lower_floor g q any (table_strategy t) p start floor); [auto|lia].
Qed.

Lemma table_wins_at g q any t p x floor : sane_table g t -> plays_for t = Controller -> within (places t) p ->
  controller_prevails g q any (table_strategy t) p x floor -> wins_at g q (state_at t p) x.
Proof.
  intros Sane Side W P. exists any, (rooted_at (table_strategy t) p), p. split; [easy|].
  split; [now apply (table_finite g)|].
  split; [now left|]. split; [easy|]. apply (lower_floor g q any (table_strategy t) p x floor P). lia.
Qed.

(** * One choice for "any" serves several starts, since larger numbers are no worse where nothing overflows. *)

Definition definite (g : game) (q : question) :=
  all_stores g (fun d => negb (overflows g d) || is_some (cap_of q d) && is_some (credit_of q d)).
Definition larger (a b : choice) := forall d, any_credit a d <= any_credit b d /\ (any_size a d <= any_size b d)%N.

Section Larger.
  Variables (g : game) (q : question) (a b : choice).
  Hypotheses (Definite : definite g q = true) (Larger : larger a b).

  Lemma choices_compare d : (d < stores g)%nat ->
    cap g q b d = cap g q a d /\
    match cap g q a d with
    | Some _ => credit g q a d = credit g q b d
    | None => credit g q a d <= credit g q b d /\ refill g q a d <= refill g q b d
    end.
  Proof.
    intros D%(proj1 (all_stores_iff _ _) Definite). specialize (Larger d). revert D.
    unfold credit, refill, cap, cap_of, credit_of.
    destruct (overflows g d), (nth d (caps q) None), (nth d (credits q) None); simpl; intuition (easy || lia).
  Qed.

  Lemma larger_prevails s root floor :
    (forall start, may_start g q a start -> controller_prevails g q a s root start floor) ->
    forall start, may_start g q b start -> controller_prevails g q b s root start floor.
  Proof.
    intros P start May. set (less d := start d - credit g q b d + credit g q a d).
    destruct (P less) as [Safety Parity]; [intros d D; specialize (May d D); unfold less; lia|].
    assert (Level : forall (past : list (turn (place s))) d, (d < stores g)%nat ->
      if cap g q a d then level g q a less past d = level g q b start past d
      else level g q a less past d <= level g q b start past d).
    { intros past d [Cap C]%choices_compare.
      induction past as [|t past IH]; simpl; unfold cut, refill in *; rewrite Cap in *.
      - unfold less. destruct (cap g q a d); [destruct (overflows g d)|]; lia.
      - destruct (cap g q a d); [now rewrite IH|destruct (refills _ _ _); lia]. }
    assert (Reads : forall (past : list (turn (place s))) r,
      reads g q b (level g q b start past) r -> reads g q a (level g q a less past) r).
    { intros past r R d c D C. specialize (Level past d D). rewrite C in Level. rewrite Level. apply R; [easy|].
      now rewrite (proj1 (choices_compare d D)). }
    assert (Possible : forall past, possible g q b s root start past -> possible g q a s root less past).
    { induction past as [|t past IH]; [easy|]. intros (Before%IH & _ & (r & R & I) & Amounts).
      split; [easy|]. split; [now apply Safety|]. split; eauto. }
    split.
    - intros past (Safe & Ready & Floor)%Possible%Safety. split; [|split].
      + intros d D. specialize (Level past d D). rewrite (proj1 (choices_compare d D)). destruct (Safe d D) as [? Top].
        destruct (cap g q a d); [now rewrite <- Level|split; [lia|easy]].
      + intros r R. now apply Ready, Reads.
      + intros d D. specialize (Level past d D). specialize (Floor d D). destruct (cap g q a d); lia.
    - destruct Parity as (kinds & kind & Even). exists kinds, kind. intros play E. apply Even. intros i.
      apply Possible, E.
  Qed.
End Larger.

Lemma larger_wins g q a b v : definite g q = true -> larger a b -> wins_with g q a v -> wins_with g q b v.
Proof.
  intros D L (s & r & ? & ? & ? & ? & P). exists s, r. do 4 (split; [easy|]). now apply (larger_prevails g q a b).
Qed.

Lemma common_choice {A} (P : choice -> A -> Prop) l :
  (length l <= 1)%nat \/ (forall a b x, larger a b -> P a x -> P b x) ->
  (forall x, In x l -> exists any, P any x) -> exists any, forall x, In x l -> P any x.
Proof.
  induction l as [|x l IH]; intros Merge Each; [now exists {| any_credit _ := 0; any_size _ := 0%N |}|].
  destruct (Each x) as [a Pa]; [now left|]. destruct Merge as [Short|Monotone].
  - destruct l; [|simpl in Short; lia]. exists a. now intros ? [<-|[]].
  - destruct IH as [b Pb]; [now right|intros; apply Each; now right|].
    exists {| any_credit d := Z.max (any_credit a d) (any_credit b d); any_size d :=
      N.max (any_size a d) (any_size b d) |}.
    intros y [<-|Y]; [apply (Monotone a)|apply (Monotone b)]; auto; intros d; simpl; lia.
Qed.

(** * Only the levels of the game's stores matter *)

Section Alike.
  Variables (g : game) (q : question) (any : choice) (s : strategy) (root : place s) (x y : levels).
  Let same (a b : levels) := forall d, (d < stores g)%nat -> a d = b d.

  Lemma safe_alike a b : same a b -> safe g q any a -> safe g q any b.
  Proof. intros E Safe d D. rewrite <- E by easy. now apply Safe. Qed.
  Lemma reads_alike a b reading : same a b -> reads g q any b reading -> reads g q any a reading.
  Proof. intros E Reads d top D. rewrite E by easy. now apply Reads. Qed.

  Lemma opponent_prevails_alike : same x y -> opponent_prevails g q any s root x -> opponent_prevails g q any s root y.
  Proof.
    intros E [Ready Odd].
    assert (Levels : forall past : list (turn (place s)), same (level g q any x past) (level g q any y past)).
    { intros past d D. induction past as [|t past IH]; simpl; [now rewrite E|now rewrite IH]. }
    assert (Safe := fun past => safe_alike _ _ (fun d D => eq_sym (Levels past d D))).
    assert (Possible : forall past, possible g q any s root y past -> possible g q any s root x past).
    { induction past as [|t past IH]; [easy|]. intros (P & ? & (r & R%(reads_alike _ _ _ (Levels _)) & ?) & ?). simpl.
      eauto 8. }
    split; [|intros play Endless; apply Odd; intros i; apply Possible, Endless].
    intros past P S reading R%(reads_alike _ _ _ (Levels _)). apply Ready; auto.
  Qed.
End Alike.
