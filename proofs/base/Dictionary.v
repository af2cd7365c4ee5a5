(* Tables with integer keys. Neighbouring keys share blocks of eight, three deep, and a search tree with eight
   branches finds the block. *)
From Coq Require Import ZArith Lia ZifyBool List.
Local Open Scope Z_scope.

Inductive eight (A : Type) := Eight (a b c d e f g h : A).
Arguments Eight {A}.

(* A numeral is computed each time that it is used, and a constant only once. *)
Local Definition one := 1.  Local Definition two := 2.  Local Definition three := 3.  Local Definition four := 4.
Local Definition five := 5.  Local Definition six := 6.  Local Definition seven := 7.

Definition all_eight {A} (a : A) := Eight a a a a a a a a.
Definition slot {A} (block : eight A) (k : Z) :=
  let '(Eight a b c d e f g h) := block in
  if k <? four then if k <? two then if k <? one then a else b else if k <? three then c else d
  else if k <? six then if k <? five then e else f else if k <? seven then g else h.
Definition with_slot {A} (block : eight A) (k : Z) (x : A) :=
  let '(Eight a b c d e f g h) := block in
  if k <? four then
    if k <? two then if k <? one then Eight x b c d e f g h else Eight a x c d e f g h
    else if k <? three then Eight a b x d e f g h else Eight a b c x e f g h
  else if k <? six then if k <? five then Eight a b c d x f g h else Eight a b c d e x g h
    else if k <? seven then Eight a b c d e f x h else Eight a b c d e f g x.

Lemma slot_all {A} (a : A) k : slot (all_eight a) k = a.
Proof. simpl. now repeat destruct (_ <? _). Qed.
Lemma slot_with {A} (block : eight A) k x j : 0 <= k < 8 -> 0 <= j < 8 ->
  slot (with_slot block k x) j = if j =? k then x else slot block j.
Proof.
  assert (Cases : forall k, 0 <= k < 8 -> List.In k (0 :: 1 :: 2 :: 3 :: 4 :: 5 :: 6 :: 7 :: nil)) by (simpl; lia).
  intros K%Cases J%Cases. destruct block. repeat destruct K as [<-|K]; try easy; now repeat destruct J as [<-|J].
Qed.

(* The last three octal digits of a key pick within the blocks, and the others pick the outermost block. *)
Definition last_digit i := Z.land i seven.
Definition first_digits i := Z.shiftr i 3.

Lemma octal i : 0 <= last_digit i < 8 /\ i = 8 * first_digits i + last_digit i.
Proof.
  unfold last_digit, first_digits. change seven with (Z.ones 3). rewrite Z.land_ones, Z.shiftr_div_pow2 by easy.
  split; [now apply Z.mod_pos_bound|now apply Z.div_mod].
Qed.

(* Each node holds one key. The search for another goes on in the branch that the next digit of its [path] picks. *)
Inductive search (A : Type) := Tip | Fork (key : Z) (a : A) (branches : eight (search A)).
Arguments Tip {A}.  Arguments Fork {A}.

Fixpoint found {A} (default : A) (t : search A) i path :=
  match t with
  | Tip => default
  | Fork key a branches => if i =? key then a else found default (slot branches (last_digit path)) i (first_digits path)
  end.
Fixpoint added {A} (t : search A) i path (x : A) :=
  match t with
  | Tip => Fork i x (all_eight Tip)
  | Fork key a branches =>
      if i =? key then Fork key x branches else
      let k := last_digit path in Fork key a (with_slot branches k (added (slot branches k) i (first_digits path) x))
  end.

Fixpoint by_branches {A} (P : search A -> Prop) (tip : P Tip)
    (fork : forall key a branches, (forall k, P (slot branches k)) -> P (Fork key a branches)) t : P t :=
  match t with
  | Tip => tip
  | Fork key a branches => fork key a branches (fun k => by_branches P tip fork (slot branches k))
  end.

Lemma found_added {A} (default x : A) i j : forall t path path', (j = i -> path' = path) ->
  found default (added t i path x) j path' = if j =? i then x else found default t j path'.
Proof.
  induction t as [|key a branches IH] using by_branches; intros path path' Same; cbn [added found];
    [now rewrite slot_all|].
  destruct (Z.eqb_spec i key) as [<-|]; cbn [found]; [now destruct (j =? i)|]. rewrite slot_with by apply octal.
  destruct (Z.eqb_spec j key); [destruct (Z.eqb_spec j i); congruence|].
  destruct (Z.eqb_spec (last_digit path') (last_digit path)) as [->|].
  - apply IH. now intros ->%Same.
  - destruct (Z.eqb_spec j i) as [E|]; [apply Same in E|]; congruence.
Qed.

(* Other files see only these laws. *)
Module Type Laws.
  Parameter dictionary : Type -> Type.
  Parameter nothing : forall {A}, dictionary A.
  Parameter get : forall {A}, dictionary A -> Z -> option A.
  Parameter put : forall {A}, dictionary A -> Z -> A -> dictionary A.
  Parameter get_nothing : forall {A} i, get (@nothing A) i = None.
  Parameter get_put : forall {A} (t : dictionary A) i a j, get (put t i a) j = if j =? i then Some a else get t j.
End Laws.

Module Export Blocks : Laws.
  Definition dictionary A := search (eight (eight (eight (option A)))).
  Definition nothing {A} : dictionary A := Tip.
  Definition empty_block {A} := all_eight (all_eight (all_eight (@None A))).
  Definition block_at {A} (t : dictionary A) p := found empty_block t p p.

  Definition get {A} (t : dictionary A) i :=
    let j := first_digits i in let k := first_digits j in
    slot (slot (slot (block_at t (first_digits k)) (last_digit k)) (last_digit j)) (last_digit i).
  Definition put {A} (t : dictionary A) i (a : A) : dictionary A :=
    let j := first_digits i in let k := first_digits j in let p := first_digits k in
    let outer := block_at t p in let middle := slot outer (last_digit k) in let inner := slot middle (last_digit j) in
    added t p p (with_slot outer (last_digit k)
      (with_slot middle (last_digit j) (with_slot inner (last_digit i) (Some a)))).

  Lemma block_at_add {A} (t : dictionary A) i block j :
    block_at (added t i i block) j = if j =? i then block else block_at t j.
  Proof. now apply found_added. Qed.

  Lemma get_nothing {A} i : get (@nothing A) i = None.
  Proof. unfold get, block_at, nothing, empty_block. cbn [found]. now rewrite !slot_all. Qed.

  Lemma get_put {A} (t : dictionary A) i a j : get (put t i a) j = if j =? i then Some a else get t j.
  Proof.
    assert (Same : forall j i, (j =? i) = ((first_digits j =? first_digits i) && (last_digit j =? last_digit i))%bool).
    { intros x y. generalize (octal x) (octal y). lia. }
    unfold get, put. cbv zeta.
    rewrite block_at_add, (Same j), (Same (first_digits j)), (Same (first_digits (first_digits j))).
    destruct (Z.eqb_spec (first_digits (first_digits (first_digits j))) (first_digits (first_digits (first_digits i))))
      as [->|]; [|easy].
    do 3 (rewrite slot_with by apply octal;
          match goal with |- context [if ?x =? ?y then _ else _] => destruct (Z.eqb_spec x y) as [->|]; [|easy] end).
    easy.
  Qed.
End Blocks.

Definition get_or {A} (default : A) t i := match get t i with Some a => a | None => default end.
