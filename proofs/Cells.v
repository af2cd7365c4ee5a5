(* The part `cells`, which the theorem does not cover. *)
From Megcert Require Import Facts.

Definition cells (c : context) (part : json) : result (list fact) := Uncovered "cells".

Theorem cells_sound : sound cells.
Proof. easy. Qed.
