(* The part `steering`, which the theorem does not cover. *)
From Megcert Require Import Facts.

Definition steering (c : context) (part : json) : result (list fact) := Uncovered "a controller that steers".

Theorem steering_sound : sound steering.
Proof. easy. Qed.
