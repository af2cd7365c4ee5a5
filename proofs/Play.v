(* The part `play`, which the theorem does not cover. *)
From Megcert Require Import Facts.

Definition play (c : context) (part : json) : result (list fact) := Uncovered "a play".

Theorem play_sound : sound play.
Proof. easy. Qed.
