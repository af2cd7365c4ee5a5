(* What the parts read from a controller as it is written. Nothing here is trusted. *)
From Megcert Require Export Facts.

Definition as_written (c : context) (number : nat) := nth number (written c) Null.

(* For each store, whether one of the controller's trees tests it. *)
Definition tested_stores (g : game) (controller : json) :=
  let tests d entry :=
    match entry with
    | Items (Number store :: _) => store =? Z.of_nat d
    | Items (Items factors :: _) => match nth d factors Null with Number factor => negb (factor =? 0) | _ => false end
    | _ => false
    end in
  tabulate (stores g) (fun d => existsb (fun t => existsb (tests d) (entries t)) (entries (field controller "trees"))).
