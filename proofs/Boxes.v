(* The part `boxes`, which the theorem does not cover. *)
From Megcert Require Import Facts.

Definition boxes (c : context) (part : json) : result (list fact) := Uncovered "boxes".

Theorem boxes_sound : sound boxes.
Proof. easy. Qed.
