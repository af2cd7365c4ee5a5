(* Infinite sequences. These lemmas are the reason for the excluded middle. *)
From Coq Require Export Classical.
From Megcert Require Export Base.

Lemma not_often P : ~ often P -> eventually (fun i => ~ P i).
Proof. intros [n N]%not_all_ex_not. exists n. intros i I H. eauto. Qed.

Lemma often_mono (P Q : nat -> Prop) : often P -> (forall i, P i -> Q i) -> often Q.
Proof. intros O H n. destruct (O n) as (i & ? & ?). eauto. Qed.
Lemma eventually_mono (P Q : nat -> Prop) : eventually P -> (forall i, P i -> Q i) -> eventually Q.
Proof. intros [n E] H. exists n. auto. Qed.
Lemma eventually_and P Q : eventually P -> eventually Q -> eventually (fun i => P i /\ Q i).
Proof. intros [n E] [m F]. exists (max n m). split; [apply E|apply F]; lia. Qed.
Lemma often_and P Q : often P -> eventually Q -> often (fun i => P i /\ Q i).
Proof. intros O [m E] n. destruct (O (max n m)) as (i & ? & ?). exists i. repeat split; [lia|easy|apply E; lia]. Qed.

(* What happens often in one of finitely many ways happens often in one of them. *)
Lemma pigeonhole {A} (l : list A) (P : A -> nat -> Prop) :
  often (fun i => exists a, In a l /\ P a i) -> exists a, In a l /\ often (P a).
Proof.
  induction l as [|a l IH]; intros O; [now destruct (O 0%nat) as (? & _ & ? & ? & _)|].
  destruct (classic (often (P a))) as [Y|N%not_often]; [exists a; simpl; auto|].
  destruct IH as (b & ? & ?); [|exists b; simpl; auto].
  apply (often_mono _ _ (often_and _ _ O N)). intros i [(b & [<-|?] & ?) ?]; [easy|eauto].
Qed.

Lemma least_of (P : Z -> Prop) b z : (forall x, P x -> b <= x) -> P z -> exists m, P m /\ forall x, P x -> m <= x.
Proof.
  intros B. induction z as [z IH] using (well_founded_ind (Z.lt_wf b)). intros Pz.
  destruct (classic (exists x, P x /\ x < z)) as [(x & Px & L)|N]; [apply (IH x); auto|].
  exists z. split; [easy|]. intros x Px. apply Z.nlt_ge. eauto.
Qed.

Lemma bounded {A} (f : A -> Z) l : exists b, forall a, In a l -> b <= f a.
Proof.
  induction l as [|a l [b H]]; [now exists 0|]. exists (Z.min b (f a)). intros x [<-|I%H]; lia.
Qed.

Lemma least_recurring_exists (f : nat -> Z) l : (forall i, In (f i) l) -> exists m, least_recurring f m.
Proof.
  intros I. destruct (bounded (fun x => x) l) as [b B].
  destruct (pigeonhole l (fun x i => f i = x)) as (z & _ & O); [intros n; eauto|].
  destruct (least_of (fun x => often (fun i => f i = x)) b z) as (m & M & L); [|easy|].
  { intros x X. destruct (X 0%nat) as (i & _ & <-). auto. }
  exists m. split; [easy|]. apply (eventually_mono (fun i => ~ f i < m)); [|lia]. apply not_often. intros Low.
  destruct (pigeonhole l (fun x i => f i = x /\ x < m)) as (x & _ & X); [apply (often_mono _ _ Low); eauto|].
  destruct (X 0%nat) as (_ & _ & _ & ?). enough (m <= x) by lia. apply L, (often_mono _ _ X). easy.
Qed.

Lemma least_recurring_ext f h m : (forall i, f i = h i) -> least_recurring f m -> least_recurring h m.
Proof. intros E [O V]. split; [apply (often_mono _ _ O)|apply (eventually_mono _ _ V)]; intros i; now rewrite E. Qed.

(* A sequence that never rises and is bounded below stops falling. *)
Lemma settles (f : nat -> Z) b :
  eventually (fun i => b <= f i /\ f (S i) <= f i) -> eventually (fun i => f (S i) = f i).
Proof.
  intros [n H]. destruct (least_of (fun x => exists i, (n <= i)%nat /\ f i = x) b (f n)) as (m & (k & K & <-) & L).
  { intros x (i & I & <-). now apply H. } { eauto. }
  assert (C : forall i, (k <= i)%nat -> f i <= f k) by (induction 1 as [|i]; [|specialize (H i)]; lia).
  exists k. intros i I. specialize (C i I). specialize (H i). enough (f k <= f (S i)) by lia.
  apply L. exists (S i). split; [lia|easy].
Qed.

Lemma constant {A} (f : nat -> A) : eventually (fun i => f (S i) = f i) -> exists a, eventually (fun i => f i = a).
Proof. intros [n H]. exists (f n), n. induction 1; [easy|]. now rewrite H. Qed.
