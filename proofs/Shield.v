(* The answer `shield`, which the theorem does not cover. *)
From Megcert Require Import Known.

Definition check_shield (c : context) (known : knowledge) (q : question) (needs : Z -> list (list Z)) (hint : json)
  : result unit := Uncovered "a shield".

Theorem check_shield_sound c known q needs hint u : sane c -> truthful c known ->
  check_shield c known q needs hint = Ok u -> holds (the_game c) (controllers c) (Shield q needs).
Proof. easy. Qed.
