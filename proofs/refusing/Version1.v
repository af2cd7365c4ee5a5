(* Refuses what version 1 cannot say, and rewrites its plays as evidence of version 2. A play of version 1 has its
   machine inside it. The theorem holds whatever this file returns. *)
From Megcert Require Import GameShape Replay Play.

Definition is_play (part : json) := is_text (field part "kind") "play".
Definition copied (part : json) := map (fun name => (name, field part name)).

Definition machine_in (part : json) :=
  ("roots", Items [field part "start"]) :: copied part ["player"; "state"; "tail"; "edge"; "head"].

Definition play_about (q : question) (number : Z) (part : json) := Fields (
  ("controller", Number number) ::
  ("levels", Items (map (fun credit => match credit with Some n => Number n | None => Text "any" end)
    (credits q))) ::
  copied part ["kind"; "start"; "prefix"; "cycle"]).

(* The guards bound the levels at each step and at the end. The answer does not rest on them. *)
Definition check_guards (g : game) (q : question) (part : json) :=
  (* The case of each move is its number, by which its bounds are found. *)
  do moves <- read_moves (Fields (("case", Items (map' Number (positions (field part "tail")))) :: machine_in part));
  let size := count moves in
  let bounds := exactly (size + 1) integer in
  do guards <- read (per_store g (or_null (pair_of bounds bounds))) part "guards";
  let stretches := list_of (a_stretch g size (array_of (-1, by_move no_pick) moves)) in
  do prefix <- read stretches part "prefix";
  do cycle <- read stretches part "cycle";
  let r := replay g q None (credits q) prefix cycle in
  need (all_stores g (fun d =>
    match nth d guards None with
    | Some (lows, highs) =>
        let (lows, highs) := (array_of 0 lows, array_of 0 highs) in
        let fits i x := at_most (Some (item lows i)) (nth d x None) && at_most (nth d x None) (Some (item highs i)) in
        is_some (cap_of q d) && same_amount (nth d (at_entry r) None) (nth d (after_first r) None) &&
          fits size (at_entry r) &&
        forallb (forallb (fun '(a, x, y) => fits (move_case (by_move a)) x && fits (move_case (by_move a)) y))
                [in_prefix r; in_first r; in_second r]
    | None => true
    end)) "guard: not so".

(* The controllers and the parts, as version 2 writes them. *)
Definition upgraded (g : game) (q : question) (file : json) :=
  well_formed (negb (existsb (has file) ["refills"; "controllers"; "assumed"; "model"]) &&
               negb (existsb (has (field file "claim")) ["credit_up_to"; "sensor_error"; "overflow"; "chance"]) &&
               is_empty (tl (starts g)) &&
               all_stores g (fun d => forallb (fun e => fst (weight g d e) =? snd (weight g d e)) (upto (edges g))))
    "version: version 1 asks no such question";;
  let parts := entries (field file "parts") in
  let plays := filter' is_play parts in
  each (fun part =>
    record "part" ["kind"; "player"; "state"; "tail"; "edge"; "head"; "start"; "prefix"; "cycle"] ["guards"] part;;
    covered (negb (existsb is_null (entries (field part "head"))))
      "a play of version 1 with a step that leads nowhere";;
    if has part "guards" then check_guards g q part else Ok tt) plays;;
  Ok (Items (map' (fun part => Fields (machine_in part)) plays),
      app' (map' (fun '(i, part) => play_about q i part) (numbered plays))
        (filter' (fun part => negb (is_play part)) parts)).
