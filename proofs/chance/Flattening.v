(* A sequence of finite paths, each of which leads on to the next, is one run. *)
From Megcert Require Export Sequences.

Section Flattening.
  Context {A : Type}.
  Variable R : A -> A -> Prop.

  Fixpoint chain (a : A) (between : list A) (b : A) :=
    match between with [] => R a b | m :: rest => R a m /\ chain m rest b end.

  Variables (first : nat -> A) (more : nat -> list A).
  Hypothesis Chained : forall j, chain (first j) (more j) (first (S j)).

  (* The number of the path, the present element, and the rest of the path. *)
  Let beginning j := (j, first j, more j).
  Let position := nat_rect _ (beginning O) (fun _ '(j, _, rest) =>
    match rest with [] => beginning (S j) | m :: rest => (j, m, rest) end).
  Let run i := snd (fst (position i)).

  Lemma on_a_path i : let '(j, a, rest) := position i in
    chain a rest (first (S j)) /\ incl (a :: rest) (first j :: more j).
  Proof.
    induction i as [|i IH]; simpl; [easy|]. destruct (position i) as [[j a] [|m rest]]; [easy|].
    split; [apply IH|]. intros b B. apply IH. now right.
  Qed.

  Lemma path_is_passed j rest : forall i a, position i = (j, a, rest) ->
    (exists later, (i < later)%nat /\ position later = beginning (S j)) /\
    forall b, In b (a :: rest) -> exists later, (i <= later)%nat /\ run later = b.
  Proof.
    induction rest as [|m rest IH]; intros i a E; assert (Now : run i = a) by (unfold run; now rewrite E).
    - split; [exists (S i); simpl; rewrite E; auto|intros b [<-|[]]; eauto].
    - destruct (IH (S i) m) as [(later & ? & ?) Rest]; [simpl; now rewrite E|].
      split; [exists later; split; [lia|easy]|]. intros b [<-|(k & ? & ?)%Rest]; [eauto|exists k; split; [lia|easy]].
  Qed.

  Lemma path_begins j : exists i, (j <= i)%nat /\ position i = beginning j.
  Proof.
    induction j as [|j (i & ? & [(later & ? & ?) _]%path_is_passed)]; [now exists O|exists later; split; [lia|easy]].
  Qed.

  Theorem flattened : exists run, (forall i, R (run i) (run (S i))) /\
    forall P : A -> Prop, often (fun i => P (run i)) <-> often (fun j => exists a, In a (first j :: more j) /\ P a).
  Proof.
    exists run. split; [|split].
    - intros i. generalize (on_a_path i). unfold run. simpl. destruct (position i) as [[j a] [|m rest]]; simpl; tauto.
    - intros Often n. destruct (path_begins n) as (k & _ & K), (Often k) as (i & I & Pi).
      exists (fst (fst (position i))). split.
      + clear Pi. induction I as [|i]; [now rewrite K|simpl]. destruct (position i) as [[j a] []]; simpl in *; lia.
      + generalize (on_a_path i). unfold run in Pi. destruct (position i) as [[j a] rest]. intros [_ On].
        exists a. split; [apply On; now left|easy].
    - intros Often n. destruct (Often n) as (j & J & a & On & Pa), (path_begins j) as (i & I & [_ Seen]%path_is_passed).
      destruct (Seen a On) as (later & ? & <-). exists later. split; [lia|easy].
  Qed.
End Flattening.
