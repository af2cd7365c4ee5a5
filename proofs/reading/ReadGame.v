(* Reads the game, the claim and the controllers of a certificate. The theorem is about what this file returns,
   so it is trusted. docs/certificates.md specifies the format. *)
From Megcert Require Export Facts.
From Megcert Require Import Walk Digest.

Definition limit_of_units := Eval compute in 10 ^ 100.
Definition a_name : reader Z := fun what j => match j with Text _ id _ => Ok id | _ => malformed what end.
Definition distinct (ids : list Z) :=
  let positions := dictionary_of (zip ids (upto (count ids))) in
  well_formed (forallb (fun '(i, id) => get_or (-1) positions id =? i) (numbered ids)) "game: names must be distinct";;
  Ok positions.
Definition a_range : reader (Z * Z) :=
  fun what j => match j with Number n => Ok (n, n) | _ => pair_of integer integer what j end.
Definition or_default {A} (default : A) (r : reader A) (j : json) name :=
  if has j name then read r j name else Ok default.
Definition or_none {A} (default : A) (r : reader A) (j : json) name :=
  if is_null (field j name) then Ok default else read r j name.

Definition a_state : reader (Z * (player * Z * bool)) := fun what j =>
  record what ["name"; "player"] ["priority"; "position"; "chance"] j;;
  do name <- read a_name j "name";  do who <- read a_player j "player";
  do priority <- or_default 0 natural j "priority";  do coin <- or_default false a_boolean j "chance";
  Ok (name, (who, priority, coin)).
Definition an_edge (state : reader Z) (size : Z) : reader (Z * Z * list (Z * Z)) := fun what j =>
  record what ["from"; "to"] ["weight"; "action"] j;;
  do source <- read state j "from";  do target <- read state j "to";
  do weight <- exactly size a_range "game.edges.weight" (field_or (Items []) j "weight");
  Ok (source, target, weight).
Definition a_clock (edges : Z) : reader (array Z * Z * Z) := fun what j =>
  record what ["ticks"; "per_round"; "unit"] [] j;;
  do ticks <- read (exactly edges natural) j "ticks";  do per_round <- read (index limit_of_units) j "per_round";
  do grain <- read natural j "unit";
  Ok (array_of 0 ticks, per_round, grain).
Definition an_overflow : reader bool := fun what j =>
  if is_text j "lose" then Ok true else if is_text j "spill" then Ok false else malformed what.

(* How far the range of each credit reaches above it. *)
Definition read_spread (claim : json) (credit : list (option Z)) :=
  do ends <- or_default credit (exactly (count credit) an_amount) claim "credit_up_to";
  each (fun pair => match pair with
                    | (Some low, Some high) => Ok (high - low)
                    | (None, None) => Ok 0
                    | _ => malformed "credit_up_to"
                    end) (zip credit ends).

(* The game, and the question of the claim. *)
Definition read_game (file : json) :=
  let j := field file "game" in
  let claim := field file "claim" in
  record "game" ["format"; "version"; "dimensions"; "initial"; "states"; "edges"] ["also_from"; "$schema"] j;;
  record "claim" ["credit"; "cap"; "threshold"; "semantics"; "strategies"]
    ["credit_up_to"; "sensor_error"; "overflow"; "chance"] claim;;
  well_formed (is_text (field j "format") "megcert-game") "game.format";;  read (such_that (Z.eqb 1)) j "version";;
  do size <- match field j "dimensions" with
             | Items _ => do names <- read (list_of a_name) j "dimensions"; distinct names;; Ok (count names)
             | _ => read (index 4097) j "dimensions"
             end;
  covered (size <=? 4096) "more than 4096 dimensions";;
  do listed <- read (list_of a_state) j "states";
  do numbers <- distinct (map' fst listed);
  let state what j := do id <- a_name what j; match get numbers id with Some v => Ok v | None => malformed what end in
  do first <- read state j "initial";  do more <- or_default [] (list_of state) j "also_from";
  do arcs <- read (list_of (an_edge state size)) j "edges";
  do refilling <- or_none [] (exactly size (list_of (index (count arcs)))) file "refills";
  do clocks <- or_none [] (exactly size (a_clock (count arcs))) file "clock";
  do overflow <- or_default [] (exactly size an_overflow) claim "overflow";
  do errors <- or_default [] (exactly size natural) claim "sensor_error";
  do credit <- (if is_text (field claim "credit") "any" then Ok (repeat None (Z.to_nat size))
    else read (exactly size an_amount) claim "credit");
  do spreads <- read_spread claim credit;
  let state_table := array_of (Controller, 0, false) (map' snd listed) in
  let edge_table := array_of (0, 0, []) arcs in
  let refilling := map (fun edges => dictionary_of (map' (fun e => (e, true)) edges)) refilling in
  let clock d := nth d clocks (Single 1, 1, 1) in
  let g := {|
    states := count listed;  starts := first :: more;  edges := count arcs;  stores := Z.to_nat size;
    owner v := fst (fst (item state_table v));  priority v := snd (fst (item state_table v));
      coin v := snd (item state_table v);
    source e := fst (fst (item edge_table e));  target e := snd (fst (item edge_table e));
    weight d e := nth d (snd (item edge_table e)) (0, 0);  refills d e := get_or false (nth d refilling nothing) e;
    ticks d e := item (fst (fst (clock d))) e;  per_round d := snd (fst (clock d));  grain d := snd (clock d);
    overflows d := nth d overflow false;  error d := nth d errors 0;  spread d := nth d spreads 0 |} in
  well_formed (all_stores g (fun d => (grain g d =? 1) || forallb (fun e =>
    let (low, high) := weight g d e in (low =? high) && (low mod grain g d =? 0)) (upto (edges g))))
      "clock.unit: it must divide";;
  do q <- read_terms g claim credit;
  Ok (g, q).

(** * Controllers *)

Definition a_table (g : game) (who : player) (j : json) :=
  record "controllers" ["player"; "state"; "roots"; "tail"; "edge"; "head"]
    ["sources"; "function"; "trees"; "tree"; "case"] j;;
  do state <- read (list_of (index (states g))) j "state";
  let a_place := index (count state) in
  do roots <- read (list_of a_place) j "roots";
  do tails <- read (list_of a_place) j "tail";
  let per_move := exactly (count tails) in
  do vias <- read (per_move (index (edges g))) j "edge";
  do heads <- read (per_move a_place) j "head";
  do cases <- or_default (map' (fun _ => 0) tails) (per_move natural) j "case";
  do trees <- or_default [] (list_of (a_tree g (at_least (-1)))) j "trees";
  let size := count trees in
  do numbers <- or_default [] (exactly (count state) (such_that (fun n => inside (size + 1) (n + 1)))) j "tree";
  well_formed ((same_player who Controller || is_empty trees) &&
               forallb (fun '(v, n) => (n <? 0) || same_player (owner g v) Controller) (zip state numbers))
    "controllers.tree: only the controller reads levels";;
  let moves := grouped fst (zip tails (map' (fun '(e, (p, c)) => {| move_edge := e; move_head := p; move_case := c |})
                                            (zip vias (zip heads cases)))) in
  let moves := array_of [] (map' (fun p => map' snd (members moves p)) (upto (count state))) in
  let trees := array_of (Leaf 0) trees in
  let trees := array_of None (map' (fun n => if n <? 0 then None else Some (item trees n)) numbers) in
  let state_table := array_of 0 state in
  Ok {| plays_for := who;  places := count state;  state_at := item state_table;  first_places := roots;
        moves_at := item moves;  tree_at := item trees |}.

Definition a_controller (g : game) (parts : list json) : reader controller := fun what j =>
  check_sources j;;  or_default "" a_text j "function";;
  do who <- read a_player j "player";
  if has j "part" then
    record what ["player"; "part"] ["sources"; "function"] j;;
    do n <- read natural j "part";
    let part := item (array_of Null parts) n in
    covered (negb (is_text (field part "kind") "steering")) "a controller that steers";;
    Ok match who, read_walk g part with
       | Controller, Ok (_, prefix, cycle) => Walk prefix cycle
       | _, _ => Walk [] []                                          (* it has no move, so nothing shows that it wins *)
       end
  else do t <- a_table g who j; Ok (Table t).
