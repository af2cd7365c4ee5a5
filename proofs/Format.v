(* What a certificate's JSON says: its game, its controllers and its answers, in the terms of Spec.v. This file holds
   only definitions, and ends with [is_true_certificate], which Verify.v proves of every file that the checker accepts.
   Each definition gives a value for any JSON: what is missing reads as Null, as an empty list, or as a default such
   as 0. docs/certificates.md describes the same format in words. *)
From Coq Require String DecimalString.
From Megcert Require Export Spec.
Export String.StringSyntax.
Open Scope string_scope.  Open Scope list_scope.  Open Scope Z_scope.

(** * JSON. The readers of evidence import only this module. *)

Module Export Documents.
  Notation text := String.string.
  Inductive json :=
  | Null | Boolean (b : bool) | Number (n : Z) | Decimal             (* a Decimal has a point or an exponent *)
  | Text (s : text) | Items (l : list json) | Fields (l : list (text * json)).

  Fixpoint assoc (l : list (text * json)) key :=
    match l with [] => None | (k, v) :: rest => if String.eqb k key then Some v else assoc rest key end.
  Definition optional (j : json) (key : text) := match j with Fields l => assoc l key | _ => None end.
  Definition field (j : json) (key : text) := match optional j key with Some v => v | None => Null end.
  Definition entries (j : json) := match j with Items l => l | _ => [] end.
  Definition is_null (j : json) := match j with Null => true | _ => false end.
  Definition is_text (j : json) (word : text) := match j with Text s => String.eqb s word | _ => false end.

  (* A text such as "-3/2" or "4", as a numerator and a denominator in lowest terms. *)
  Definition decimal (s : text) :=
    match DecimalString.NilZero.int_of_string s with Some n => Z.of_int n | None => 0 end.
  Definition fraction (s : text) :=
    let (p, q) := match String.index 0 "/" s with
                  | Some i => (decimal (String.substring 0 i s), decimal (String.substring (S i) (String.length s) s))
                  | None => (decimal s, 1)
                  end in (p / Z.gcd p q, q / Z.gcd p q).
End Documents.

Definition number_or (default : Z) (j : json) := match j with Number n => n | _ => default end.
Definition number := number_or 0.
Definition is_true (j : json) := match j with Boolean b => b | _ => false end.
Definition text_of (j : json) := match j with Text s => s | _ => "" end.

(* [j ! "key"] is a field of an object. [j @ i] and [j # d] are entries of a list, counted from 0. *)
Definition entry (j : json) (i : Z) := if i <? 0 then Null else nth (Z.to_nat i) (entries j) Null.
Notation "j ! key" := (field j key) (at level 25, key at next level, left associativity).
Notation "j @ i" := (entry j i) (at level 25, i at next level, left associativity).
Notation "j # d" := (nth d (entries j) Null) (at level 25, d at next level, left associativity).
Definition size (j : json) := Z.of_nat (length (entries j)).
Definition indices (j : json) := map Z.of_nat (seq 0 (length (entries j))).
Definition numbers (j : json) := map number (entries j).
(* The index of the first entry that fits, or else -1. *)
Definition first_that (fits : json -> bool) (j : json) := hd (-1) (filter (fun i => fits (j @ i)) (indices j)).

(** * The game *)

Definition player_of (j : json) := if number j =? 1 then Controller else Opponent.
Definition amount_of (j : json) := match j with Number n => Some n | _ => None end.           (* None is "any" *)
Definition range_of (j : json) := match j with Number n => (n, n) | _ => (number (j # 0), number (j # 1)) end.
Definition stores_of (file : json) :=
  match file ! "game" ! "dimensions" with Number n => Z.to_nat n | names => length (entries names) end.
Definition state_named (file name : json) :=
  first_that (fun state => is_text (state ! "name") (text_of name)) (file ! "game" ! "states").

(* States and edges are numbered in the order of their lists. A store's clock is 1 throughout unless it is given. *)
Definition game_of (file : json) :=
  let game := file ! "game" in let claim := file ! "claim" in {|
  states := size (game ! "states");
  owner v := player_of (game ! "states" @ v ! "player");
  priority v := number (game ! "states" @ v ! "priority");
  starts := map (state_named file) (game ! "initial" :: entries (game ! "also_from"));
  coin v := is_text (claim ! "chance") "fair" && is_true (game ! "states" @ v ! "chance");
  edges := size (game ! "edges");
  source e := state_named file (game ! "edges" @ e ! "from");
  target e := state_named file (game ! "edges" @ e ! "to");
  stores := stores_of file;
  weight d e := range_of (game ! "edges" @ e ! "weight" # d);
  refills d e := existsb (Z.eqb e) (numbers (file ! "refills" # d));
  ticks d e := number_or 1 (file ! "clock" # d ! "ticks" @ e);
  per_round d := number_or 1 (file ! "clock" # d ! "per_round");
  grain d := number_or 1 (file ! "clock" # d ! "unit");
  overflows d := is_text (claim ! "overflow" # d) "lose";
  error d := number (claim ! "sensor_error" # d);
  spread d := match claim ! "credit_up_to" # d with Number top => top - number (claim ! "credit" # d) | _ => 0 end |}.

(** * The controllers *)

(* A tree is listed in preorder. Going from the last entry to the first, a test joins the two trees that follow it. *)
Definition joined (j : json) (later : list tree) :=
  match j, later with
  | Items [Number d; bound], below :: rest :: later => Test (Z.to_nat d) (number bound) below rest :: later
  | Items [factors; bound], below :: rest :: later => Sum (numbers factors) (number bound) below rest :: later
  | _, _ => Leaf (number j) :: later
  end.
Definition tree_of (j : json) := hd (Leaf 0) (fold_right joined [] (entries j)).

(* Move i takes the game's edge[i] from the place tail[i] to the place head[i]. The tree -1 is none. *)
Definition table_of (j roots : json) := {|
  plays_for := player_of (j ! "player");
  places := size (j ! "state");
  state_at p := number (j ! "state" @ p);
  first_places := numbers roots;
  moves_at p := map
    (fun i => {| move_edge := number (j ! "edge" @ i);  move_head := number (j ! "head" @ i);
                 move_case := number (j ! "case" @ i) |})
    (filter (fun i => p =? number (j ! "tail" @ i)) (indices (j ! "tail")));
  tree_at p := let n := number_or (-1) (j ! "tree" @ p) in if n <? 0 then None else Some (tree_of (j ! "trees" @ n)) |}.

(* A stretch lists steps of its part, and each step takes an edge of the game. *)
Definition stretches_of (part : json) (key : text) : stretches :=
  map (fun s => (map (fun step => number (part ! "edge" @ step)) (numbers (s # 0)), number (s # 1)))
      (entries (part ! key)).

(* Version 1 lists no controllers, but each of its plays holds the machine that it refutes. *)
Definition is_version_1 (file : json) := number (file ! "version") =? 1.
Definition plays_of (file : json) := filter (fun part => is_text (part ! "kind") "play") (entries (file ! "parts")).
Definition controllers_of (file : json) :=
  if is_version_1 file then map (fun play => Table (table_of play (Items [play ! "start"]))) (plays_of file) else
  map (fun j => match j ! "part" with
    | Number n => Walk (stretches_of (file ! "parts" @ n) "prefix") (stretches_of (file ! "parts" @ n) "cycle")
    | _ => Table (table_of j (j ! "roots"))
    end) (entries (file ! "controllers")).

(** * The answers *)

Definition mean_of (j : json) :=
  match j with Text s => if is_text j "any" then Ignored else let (p, q) := fraction s in AtLeast p q | _ => Energy end.
(* The question whose cap and threshold for the store [d] are written as [cap d] and [threshold d]. *)
Definition question_with (file : json) (cap threshold : nat -> json) := let all := seq 0 (stores_of file) in {|
  credits := map (fun d => amount_of (file ! "claim" ! "credit" # d)) all;
  caps := map (fun d => amount_of (cap d)) all;
  means := map (fun d => mean_of (threshold d)) all |}.
Definition claimed (file : json) (key : text) d := file ! "claim" ! key # d.
Definition question_of (file : json) := question_with file (claimed file "cap") (claimed file "threshold").

(* A point replaces the claim's caps, or else its thresholds, in the stores that the answer calls its "dimensions". *)
Definition axes_of (file : json) := map Z.to_nat (numbers (file ! "answer" ! "dimensions")).
Definition question_at (file : json) (of_caps : bool) (point : json) :=
  let moved key d := match find (fun p => Nat.eqb (fst p) d) (combine (axes_of file) (entries point)) with
                     | Some (_, j) => j | None => claimed file key d end in
  if of_caps then question_with file (moved "cap") (claimed file "threshold")
  else question_with file (claimed file "cap") (moved "threshold").
Definition points_of file of_caps from :=
  map (fun point => Wins (question_at file of_caps point) from) (entries (file ! "answer" ! "winning")) ++
  map (fun point => Loses (question_at file of_caps point) from) (entries (file ! "answer" ! "losing")).

Definition won_by (winner : json) q from :=                                        (* the winner 0 leaves it open *)
  if number winner =? 1 then [Wins q from] else if number winner =? 2 then [Loses q from] else [].
Definition solved (answer : json) q from := won_by (answer ! "winner") q from ++
  match answer ! "controller" with Number n => [Accepted q from (Z.to_nat n) []] | _ => [] end.
(* Listed credits win. With a cover, they are said to be exactly the minimal ones. *)
Definition front_of (j : json) q from := let least := map numbers (entries (j ! "credits")) in
  if is_null (j ! "cover") then map (fun x => Wins (with_credits q (map Some x)) from) least else [Front q from least].
(* A check is about the first controller. Version 1 accepts by saying that the player wins, and rejects the
   machine in that player's first play. *)
Definition checked (file : json) q from :=
  let player := file ! "answer" ! "player" in
  let its_play := first_that (fun play => number (play ! "player") =? number player) (Items (plays_of file)) in
  if is_text (file ! "verdict") "rejected" then [Rejected q from (if is_version_1 file then Z.to_nat its_play else 0)]
  else if is_version_1 file then won_by player q from else [Accepted q from 0 (numbers (file ! "answer" ! "lowest"))].

(* All that the file asserts, where plays start [from] these states. *)
Definition answers_of (file : json) (from : list Z) :=
  let is := is_text (file ! "question") in let j := file ! "answer" in let q := question_of file in
  if is "all-states" then flat_map (fun v => won_by (j ! "winners" @ v) q [v]) (indices (j ! "winners")) else
  if is "fronts" then flat_map (fun v => front_of (j ! "fronts" @ v) q [v]) (indices (j ! "fronts")) else
  if is "shield" then Shield q (fun v => tree_of (j ! "won" @ v)) :: solved j q from else
  if is "solve" then solved j q from else
  if is "check" then checked file q from else
  if is "credits" then front_of j q from else
  if is "least-cap" then
    match j ! "least" with Number c => [LeastCap q from (axes_of file) c] | _ => [] end ++ points_of file true from else
  if is "pareto" then points_of file (is_true (j ! "capacities")) from else
  if is "value" then points_of file false from else [].

(* What a file may also assert, and Spec.v cannot express. *)
Definition beyond_the_spec (file : json) :=
  let claim := file ! "claim" in let strategies := claim ! "strategies" in
  if negb (is_text (claim ! "semantics") (if is_text (claim ! "chance") "fair" then "almost-sure" else "sure"))
     || String.prefix "randomized" (text_of strategies) then Some "a strategy that tosses coins" else
  if negb (is_text strategies "finite-memory") then Some "a bound on memory" else
  if is_text (file ! "question") "check" && negb (is_null (file ! "answer" ! "winners"))
    then Some "a solution for every state" else
  if negb (is_null (file ! "answer" ! "value")) then Some "an exact value" else
  if existsb (fun part => is_text (part ! "kind") "steering") (entries (file ! "parts"))
    then Some "a controller that steers" else None.

(* The file asserts nothing beyond its answers, and each of them holds of its game and its controllers. *)
Definition is_true_certificate (file : json) :=
  beyond_the_spec file = None /\
  forall a, In a (answers_of file (starts (game_of file))) -> holds (game_of file) (controllers_of file) a.
