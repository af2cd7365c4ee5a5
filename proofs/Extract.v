(* Extracts [verify] to OCaml, with Zarith's integers for Coq's. Each line below is trusted. *)
From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlNativeString ExtrOcamlZBigInt.
From Megcert Require Import Verify.

(* These operations are the same in Zarith, and much faster than their definitions. *)
Extract Inductive positive => "Zarith.t"
  ["(fun p -> Zarith.succ (Zarith.add p p))" "(fun p -> Zarith.add p p)" "Zarith.one"]
  "(fun odd even one p ->
    if Zarith.equal p Zarith.one then one ()
    else if Zarith.is_odd p then odd (Zarith.shift_right p 1) else even (Zarith.shift_right p 1))".
Extract Inlined Constant Z.leb => "Zarith.leq".
Extract Inlined Constant Z.ltb => "Zarith.lt".
Extract Inlined Constant Z.eqb => "Zarith.equal".
Extract Inlined Constant String.eqb => "String.equal".
Extract Constant first_digits => "fun i -> Zarith.shift_right i 3".
Extract Inlined Constant Z.even => "Zarith.is_even".
Extract Inlined Constant Z.gcd => "Zarith.gcd".
Extract Inlined Constant Z.land => "Zarith.logand".
Extract Inlined Constant Z.lor => "Zarith.logor".
Extract Inlined Constant Z.lxor => "Zarith.logxor".
Extract Inlined Constant Z.add => "Zarith.add".
Extract Inlined Constant Z.sub => "Zarith.sub".

(* The proofs use only the law [item_array_of], which OCaml's arrays obey too. *)
Extract Constant array "'a" => "'a * 'a Stdlib.Array.t".
Extract Constant array_of => "fun default l -> default, Stdlib.Array.of_list l".
Extract Constant item => "fun (default, a) i ->
  if Zarith.sign i >= 0 && Zarith.lt i (Zarith.of_int (Stdlib.Array.length a)) then a.(Zarith.to_int i) else default".

Extraction "proved.ml" verify.
