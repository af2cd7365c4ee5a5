(* Results, lists and tables for the checker. Whatever may run on a long list is tail recursive. *)
From Coq Require Export Lia ZifyBool.
From Coq Require Import String.
From Megcert Require Export Spec Dictionary.
Export String.StringSyntax.
Global Open Scope string_scope.
Global Open Scope list_scope.
Global Open Scope Z_scope.

Notation text := string.

(** * Results. A failure names the obligation that fails, or the evidence that the theorem does not cover. *)

Inductive result (A : Type) := Ok (value : A) | Invalid (why : text) | Uncovered (what : text).
Arguments Ok {A}.  Arguments Invalid {A}.  Arguments Uncovered {A}.

Definition bind {A B} (r : result A) (f : A -> result B) :=
  match r with Ok a => f a | Invalid why => Invalid why | Uncovered what => Uncovered what end.
Definition need (b : bool) (why : text) := if b then Ok tt else Invalid why.
Definition covered (b : bool) (what : text) := if b then Ok tt else Uncovered what.
Notation "'do' x <- r ; f" := (bind r (fun x => f)) (at level 200, x pattern, r at level 100, right associativity).
Notation "r ;; f" := (bind r (fun _ => f)) (at level 100, f at level 200, right associativity).

Lemma bind_ok {A B} (r : result A) (f : A -> result B) b : bind r f = Ok b -> exists a, r = Ok a /\ f a = Ok b.
Proof. destruct r; simpl; [eauto|easy..]. Qed.
Lemma need_ok b why u : need b why = Ok u -> b = true.
Proof. now destruct b. Qed.
Lemma covered_ok b what u : covered b what = Ok u -> b = true.
Proof. now destruct b. Qed.

(* [step H as x E] takes the first line off a successful computation [H]: its value is [x], by [E]. *)
Tactic Notation "step" hyp(H) "as" simple_intropattern(x) ident(E) :=
  apply bind_ok in H; destruct H as (x & E & H); cbv beta iota in H.
(* [obtain H as E] takes off a line that is a [need] or a [covered], and [pass H] a line that the proof does not use. *)
Tactic Notation "obtain" hyp(H) "as" ident(E) := step H as ? E; (apply need_ok in E || apply covered_ok in E).
Tactic Notation "pass" hyp(H) := apply bind_ok in H; destruct H as (? & _ & H); cbv beta iota in H.

(** * Lists *)

Definition map' {A B} (f : A -> B) l := rev' (fold_left (fun done a => f a :: done) l []).
Definition filter' {A} (f : A -> bool) l := rev' (fold_left (fun done a => if f a then a :: done else done) l []).
Definition app' {A} (l m : list A) := rev_append (rev' l) m.
Definition flat_map' {A B} (f : A -> list B) l := rev' (fold_left (fun done a => rev_append (f a) done) l []).
Definition count {A} (l : list A) := fold_left (fun n _ => n + 1) l 0.
Definition is_empty {A} (l : list A) := match l with [] => true | _ => false end.
Definition is_some {A} (o : option A) := if o then true else false.

Lemma rev'_eq {A} (l : list A) : rev' l = rev l.
Proof. symmetry. apply rev_alt. Qed.
Lemma flat_map'_eq {A B} (f : A -> list B) l : flat_map' f l = flat_map f l.
Proof.
  unfold flat_map'. rewrite rev'_eq. induction l using rev_ind; [easy|].
  rewrite fold_left_app, flat_map_app. simpl. now rewrite rev_append_rev, rev_app_distr, rev_involutive, IHl, app_nil_r.
Qed.
Lemma map'_eq {A B} (f : A -> B) l : map' f l = map f l.
Proof.
  unfold map'. rewrite rev'_eq. induction l using rev_ind; [easy|]. rewrite fold_left_app, map_app. simpl.
  now rewrite IHl.
Qed.
Lemma filter'_eq {A} (f : A -> bool) l : filter' f l = filter f l.
Proof.
  unfold filter'. rewrite rev'_eq. induction l using rev_ind; [easy|]. rewrite fold_left_app, filter_app. simpl.
  destruct (f x); simpl; now rewrite IHl, ?app_nil_r.
Qed.
Lemma app'_eq {A} (l m : list A) : app' l m = l ++ m.
Proof. unfold app'. now rewrite rev_append_rev, rev'_eq, rev_involutive. Qed.
Lemma count_eq {A} (l : list A) : count l = Z.of_nat (List.length l).
Proof. unfold count. induction l using rev_ind; [easy|]. rewrite fold_left_app, app_length. simpl. lia. Qed.

Fixpoint each_onto {A B} (f : A -> result B) l done :=
  match l with
  | [] => Ok (rev' done)
  | a :: rest =>
      match f a with Ok b => each_onto f rest (b :: done) | Invalid w => Invalid w | Uncovered w => Uncovered w end
  end.
(* [each f l] maps [f] over the list, up to its first failure. *)
Definition each {A B} (f : A -> result B) l := each_onto f l [].

Lemma each_ok {A B} (f : A -> result B) l m : each f l = Ok m -> Forall2 (fun a b => f a = Ok b) l m.
Proof.
  enough (G : forall done, each_onto f l done = Ok m ->
    exists m', m = rev done ++ m' /\ Forall2 (fun a b => f a = Ok b) l m') by (intros (? & -> & ?)%G; easy).
  induction l as [|a l IH]; simpl; intros done H.
  - injection H as <-. exists []. now rewrite rev'_eq, app_nil_r.
  - destruct (f a) as [b| |] eqn:E; try easy. destruct (IH _ H) as (m' & -> & F).
    exists (b :: m'). simpl. rewrite <- app_assoc. auto.
Qed.
Lemma each_from {A B} (f : A -> result B) l m a : each f l = Ok m -> In a l -> exists b, In b m /\ f a = Ok b.
Proof. intros H%each_ok. induction H; simpl; [easy|]. intros [<-|(b & ? & ?)%IHForall2]; eauto. Qed.
Lemma each_to {A B} (f : A -> result B) l m b : each f l = Ok m -> In b m -> exists a, In a l /\ f a = Ok b.
Proof. intros H%each_ok. induction H; simpl; [easy|]. intros [<-|(a & ? & ?)%IHForall2]; eauto. Qed.

Fixpoint same {A} (eqb : A -> A -> bool) l m :=
  match l, m with [], [] => true | a :: l, b :: m => eqb a b && same eqb l m | _, _ => false end.
Lemma same_eq {A} (eqb : A -> A -> bool) : (forall a b, eqb a b = true -> a = b) -> forall l m, same eqb l m = true ->
  l = m.
Proof. intros E. induction l; destruct m; simpl; try easy. intros [->%E ->%IHl]%andb_prop. easy. Qed.

(** * Ranges *)

Definition inside (count i : Z) := (0 <=? i) && (i <? count).
Definition upto (n : Z) := snd (Z.iter n (fun '(i, l) => (i - 1, i - 1 :: l)) (n, [])).
Definition all_stores (g : game) (f : nat -> bool) := forallb f (seq 0 (stores g)).

Lemma inside_iff n i : inside n i = true <-> within n i.
Proof. unfold inside, within. lia. Qed.
Lemma in_upto n i : In i (upto n) <-> within n i.
Proof.
  unfold upto, within. set (f := fun '(i, l) => _).
  assert (G : forall p, let r :=
    Pos.iter f (n, []) p in fst r = n - Z.pos p /\ (In i (snd r) <-> n - Z.pos p <= i < n)).
  { induction p as [|p IH] using Pos.peano_ind; [simpl; lia|]. rewrite Pos.iter_succ.
    destruct (Pos.iter f (n, []) p). cbn [f fst snd In] in *. destruct IH as [-> ->]. lia. }
  destruct n as [|p|p]; try (simpl; lia). destruct (G p) as [_ E]. unfold Z.iter. rewrite E. lia.
Qed.
Lemma all_upto n f : forallb f (upto n) = true <-> forall i, within n i -> f i = true.
Proof. rewrite forallb_forall. now setoid_rewrite in_upto. Qed.
Lemma all_stores_iff g f : all_stores g f = true <-> forall d, (d < stores g)%nat -> f d = true.
Proof. unfold all_stores. rewrite forallb_forall. setoid_rewrite in_seq. split; intros H d D; apply H; lia. Qed.

(** * Groups *)

(* Binding [grouped by l] to a name builds the table once. [members] then gives those with one key, in their order. *)
Definition grouped {A} (by_ : A -> Z) (l : list A) :=
  fold_left (fun t a => put t (by_ a) (a :: get_or [] t (by_ a))) (rev' l) nothing.
Definition members {A} (t : dictionary (list A)) i := get_or [] t i.

Lemma members_eq {A} (by_ : A -> Z) l i : members (grouped by_ l) i = filter (fun a => i =? by_ a) l.
Proof.
  unfold grouped, members. rewrite rev'_eq, <- fold_left_rev_right, rev_involutive. revert i.
  induction l as [|a l IH]; intros i; simpl; unfold get_or at 1; [now rewrite get_nothing|].
  rewrite get_put. destruct (Z.eqb_spec i (by_ a)) as [->|]; [now rewrite IH|apply IH].
Qed.
Lemma in_members {A} (by_ : A -> Z) l i a : In a (members (grouped by_ l) i) <-> In a l /\ by_ a = i.
Proof. rewrite members_eq, filter_In, Z.eqb_eq. intuition. Qed.

(** * Amounts, where None is "any" and above every number *)

Definition at_most (a b : option Z) :=
  match a, b with _, None => true | None, _ => false | Some a, Some b => a <=? b end.
Definition same_amount (a b : option Z) :=
  match a, b with None, None => true | Some a, Some b => a =? b | _, _ => false end.
Definition same_player a b := match a, b with Controller, Controller | Opponent, Opponent => true | _, _ => false end.
(* The level after a step, when all above the cap is thrown away. *)
Definition after (level weight cap : option Z) :=
  match level, weight with
  | Some x, Some w => Some (match cap with Some c => Z.min (x + w) c | None => x + w end)
  | _, _ => cap
  end.

Lemma same_amount_eq a b : same_amount a b = true -> a = b.
Proof. destruct a, b; simpl; try easy. now intros ->%Z.eqb_eq. Qed.
Lemma same_player_iff a b : same_player a b = true <-> a = b.
Proof. now destruct a, b. Qed.
