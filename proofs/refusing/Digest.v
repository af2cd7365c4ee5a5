(* Checks the SHA-256 of a controller's sources. The theorem says nothing of them, so this file can only refuse. *)
From Megcert Require Export Json.

Definition word x := Z.land x 4294967295.
Definition rotated x n := Z.lor (Z.shiftr x n) (word (Z.shiftl x (32 - n))).
Definition mixed x a b c := Z.lxor (Z.lxor (rotated x a) (rotated x b)) c.

(* The constants are the first 32 bits after the point of the square and cube roots of the first primes. *)
Definition primes := filter (fun n => (2 <=? n) && forallb (fun k => (k <? 2) || negb (n mod k =? 0)) (upto n))
  (upto 312).
Definition root_bits (degree n : Z) := word (fold_left (fun r bit =>
  if (r + 2 ^ bit) ^ degree <=? n * 2 ^ (32 * degree) then r + 2 ^ bit else r) (rev (upto 40)) 0).
Definition first_state := Eval vm_compute in map (root_bits 2) (firstn 8 primes).
Definition round_constants := Eval vm_compute in map (root_bits 3) primes.

(* A round takes the next sixteen words of the schedule, and moves them on by one. *)
Definition round (now : list Z * list Z) (k : Z) :=
  match now with
  | ([a; b; c; d; e; f; g; h], w :: ws) =>
      let t := h + mixed e 6 11 (rotated e 25) + Z.lxor g (Z.land e (Z.lxor f g)) + k + w in
      let u := mixed a 2 13 (rotated a 22) + Z.lor (Z.land a b) (Z.land c (Z.lor a b)) in
      let (x, y) := (nth 0 ws 0, nth 13 ws 0) in
      ([word (t + u); a; b; c; word (d + t); e; f; g],
       ws ++ [word (w + mixed x 7 18 (Z.shiftr x 3) + nth 8 ws 0 + mixed y 17 19 (Z.shiftr y 10))])
  | _ => now
  end.

Definition digits (base_bits n x : Z) := map (fun i => Z.shiftr x (base_bits * (n - 1 - i)) mod 2 ^ base_bits) (upto n).
Definition sha256 (bytes : list Z) :=
  let size := count bytes in
  let padded := app' bytes (128 :: repeat 0 (Z.to_nat ((55 - size) mod 64)) ++ digits 8 8 (8 * size)) in
  let absorb '(state, block, filled) byte :=
    let block := 256 * block + byte in
    if filled <? 63 then (state, block, filled + 1) else
    (map (fun '(a, b) => word (a + b))
      (combine state (fst (fold_left round round_constants (state, digits 32 16 block)))), 0, 0) in
  fst (fst (fold_left absorb padded (first_state, 0, 0))).

Definition hexadecimal (words : list Z) :=
  map (fun n => if n <? 10 then 48 + n else 87 + n) (flat_map (digits 4 8) words).

Example sha256_of_abc :
  hexadecimal (sha256 (bytes_of "abc")) = bytes_of "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad".
Proof. now vm_compute. Qed.

Definition base64_digits :=
  dictionary_of (zip (bytes_of "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/") (upto 64)).
Definition from_base64 (s : text) :=
  let written := bytes_of s in
  let unpadded := match rev' written with 61 :: 61 :: l | 61 :: l | l => rev' l end in
  well_formed (count written mod 4 =? 0) "base64";;
  do sixes <- each (fun c => match get base64_digits c with Some n => Ok n | None => malformed "base64" end) unpadded;
  Ok (rev' (fst (fst (fold_left (fun '(done, held, bits) n =>
    let held := 64 * held + n in
    if bits <? 2 then (done, held, bits + 6) else (Z.shiftr held (bits - 2) :: done, held mod 2 ^ (bits - 2), bits - 2))
    sixes ([], 0, 0))))).

(* The parser keeps half of a surrogate pair as the byte 237 and one above 159, which are not UTF-8. *)
Definition from_text (s : text) :=
  let bytes := bytes_of s in
  well_formed (forallb (fun '(a, b) => negb (a =? 237) || (b <? 160)) (zip bytes (tl bytes))) "sources.text";; Ok bytes.

Definition a_source : reader unit := fun what j =>
  let content := if has j "text" then "text" else "base64" in
  record what ["name"; "sha256"; content] [] j;;  read a_text j "name";;
  do digest <- read a_text j "sha256";  do written <- read a_text j content;
  do bytes <- (if has j "text" then from_text written else from_base64 written);
  need (same Z.eqb (hexadecimal (sha256 bytes)) (bytes_of digest)) "source: the text has another SHA-256".
Definition check_sources (j : json) := list_of a_source "sources" (field_or (Items []) j "sources").
