(* Tables with integer keys. Neighbouring keys share blocks of eight, three deep, since a binary tree with a million
   leaves is slow to search. *)
From Coq Require Import ZArith Lia ZifyBool FMapPositive.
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
Definition positive_of (i : Z) := Z.to_pos (if i <? 0 then - (i + i) else i + i + 1).

Lemma octal i : 0 <= last_digit i < 8 /\ i = 8 * first_digits i + last_digit i.
Proof.
  unfold last_digit, first_digits. change seven with (Z.ones 3). rewrite Z.land_ones, Z.shiftr_div_pow2 by easy.
  split; [now apply Z.mod_pos_bound|now apply Z.div_mod].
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
  Definition dictionary A := PositiveMap.t (eight (eight (eight (option A)))).
  Definition nothing {A} : dictionary A := PositiveMap.empty _.
  Definition block_at {A} (t : dictionary A) p :=
    match PositiveMap.find p t with Some block => block | None => all_eight (all_eight (all_eight None)) end.

  Definition get {A} (t : dictionary A) i :=
    let j := first_digits i in let k := first_digits j in
    slot (slot (slot (block_at t (positive_of (first_digits k))) (last_digit k)) (last_digit j)) (last_digit i).
  Definition put {A} (t : dictionary A) i (a : A) : dictionary A :=
    let j := first_digits i in let k := first_digits j in let p := positive_of (first_digits k) in
    let outer := block_at t p in let middle := slot outer (last_digit k) in let inner := slot middle (last_digit j) in
    PositiveMap.add p (with_slot outer (last_digit k)
      (with_slot middle (last_digit j) (with_slot inner (last_digit i) (Some a)))) t.

  Lemma block_at_add {A} (t : dictionary A) i block j :
    block_at (PositiveMap.add (positive_of i) block t) (positive_of j) = if j =? i then block
      else block_at t (positive_of j).
  Proof.
    unfold block_at. destruct (Z.eqb_spec j i) as [->|N];
      [now rewrite PositiveMap.gss|rewrite PositiveMap.gso; [easy|]].
    unfold positive_of. destruct (i <? 0) eqn:I, (j <? 0) eqn:J; lia.
  Qed.

  Lemma get_nothing {A} i : get (@nothing A) i = None.
  Proof. unfold get, block_at, nothing. now rewrite PositiveMap.gempty, !slot_all. Qed.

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
