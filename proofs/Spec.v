(* What a certificate means. This file holds only definitions, and ends with [holds].
   Soundness.v proves that whatever the checker accepts [holds]. Examples.v and ExampleAnswers.v try the
   definitions on small games.

   A key to the notation:
     f x y                   the function f of x and y;  fun x => ...  is a function, and _ an argument that is not used
     Z, nat, N               the integers, and two types of natural numbers;  O is 0, S j is j + 1, and %nat marks them
     /\  \/  ~  ->  <->  <>  and, or, not, implies, if and only if, differs;  a Prop is a statement
     =?  <?  negb            "equal", "less" and "not" as tests, which give true or false;  / rounds down
     [a; b]   a :: l   ++    a list, the list l with a in front, and two lists joined;  In a l: a is in l
     nth d l x               entry d of the list l, counted from 0, or x if there is none;  incl l m: all of l is in m
     Forall2 Z.le a b        the lists are equally long, and each entry of a is at most that of b
     Some x,  None           an optional value, and its absence;  fst and snd are the halves of a pair
     match x with p => a | q => b end      a if x has the form p, and otherwise b if it has the form q
     Record, Inductive       a type with named fields, so that "edges g" is a field of g; a type with listed forms
     Fixpoint                a definition by recursion
     Variables               after the End of their Section, they are the first arguments of each definition that uses
                             them: "cap d" becomes "cap g q any d" *)
From Coq Require Export ZArith List Bool.
Export ListNotations.
Global Open Scope Z_scope.

Definition within (count i : Z) := 0 <= i < count.
(* A statement about the time i holds again and again, or from some time on. *)
Definition often (P : nat -> Prop) := forall n, exists i, (n <= i)%nat /\ P i.
Definition eventually (P : nat -> Prop) := exists n, forall i, (n <= i)%nat -> P i.
(* m is the least value that the sequence f takes again and again. *)
Definition least_recurring (f : nat -> Z) (m : Z) := often (fun i => f i = m) /\ eventually (fun i => m <= f i).

(** * Games and questions. States, edges and stores are numbered from 0, and [d] is always a store. *)

Inductive player := Controller | Opponent.

Record game := {
  states : Z;  owner : Z -> player;  priority : Z -> Z;  starts : list Z;
  coin : Z -> bool;                                    (* at such a state a fair coin picks the edge *)
  edges : Z;  source : Z -> Z;  target : Z -> Z;
  stores : nat;
  weight : nat -> Z -> Z * Z;                          (* by store and edge: a range, from which the opponent picks *)
  refills : nat -> Z -> bool;                          (* such an edge fills the store, whatever it weighs *)
  ticks : nat -> Z -> Z;  per_round : nat -> Z;  grain : nat -> Z;    (* the certificate's clock and its unit *)
  overflows : nat -> bool;                             (* a level above the cap loses, instead of being cut *)
  error : nat -> Z;                                    (* how far a reading may be from the level *)
  spread : nat -> Z }.                                 (* how much the opponent may add to the credit *)

Definition leaves (g : game) (state e : Z) := within (edges g) e /\ source g e = state.

Inductive mean := Energy | AtLeast (p q : Z) | Ignored.       (* no threshold, the threshold p/q, or "any" *)
Record question := { credits : list (option Z);  caps : list (option Z);  means : list mean }.    (* None is "any" *)

(* A threshold is defined as the energy game with these weights. An edge then weighs from [low] to [high]. *)
Definition reweighted (g : game) (q : question) (d : nat) (e w : Z) :=
  match nth d (means q) Energy with
  | Energy => w
  | AtLeast p r => let r := r * per_round g d in (r * w - p * ticks g d e) / Z.gcd (grain g d * r) p
  | Ignored => 0
  end.
Definition low g q d e := reweighted g q d e (fst (weight g d e)).
Definition high g q d e := reweighted g q d e (snd (weight g d e)).

(** * Strategies and plays *)

(* A strategy is at a place, which is its memory. It reads the levels, and allows some edges, each with a next place. *)
Definition levels := nat -> Z.
Record strategy := {
  side : player;  place : Type;  sits : place -> Z;  roots : list place;  moves : place -> levels -> list (Z * place) }.
(* A strategy is finite if some list holds every place that it can reach from its roots, where it starts. *)
Definition finite (s : strategy) := exists all : list (place s),
  incl (roots s) all /\ forall p reading e p', In p all -> In (e, p') (moves s p reading) -> In p' all.

(* The numbers that the controller puts for "any": a credit, and a size for refills or for a cap that overflows. *)
Record choice := { any_credit : nat -> Z;  any_size : nat -> N }.

(* A play is a sequence of turns. Its past is a list of them, with the latest first. *)
Record turn (P : Type) := { edge : Z;  next : P;  amount : nat -> Z }.
Arguments edge {P}.  Arguments next {P}.  Arguments amount {P}.
Fixpoint past_of {T} (play : nat -> T) (i : nat) := match i with O => [] | S j => play j :: past_of play j end.

Section Plays.
  Variables (g : game) (q : question) (any : choice).

  (* The cap is the question's. "Any" is no cap at all, or one that the controller picks if overflow loses. *)
  Definition cap d :=
    match nth d (caps q) None with None => if overflows g d then Some (Z.of_N (any_size any d)) else None | c => c end.
  (* What is above the cap is thrown away, unless overflow loses. *)
  Definition cut d x := match cap d with Some c => if overflows g d then x else Z.min x c | None => x end.
  (* A refill adds the cap, or without one an amount that the controller picks. *)
  Definition refill d := match cap d with Some c => c | None => Z.of_N (any_size any d) end.
  (* The credit is the question's. "Any" fills a store whose cap cuts, and is otherwise the controller's pick. *)
  Definition credit d :=
    match nth d (credits q) None, cap d, overflows g d with
    | Some c, _, _ | None, Some c, false => c
    | _, _, _ => any_credit any d
    end.
  (* A play starts with the credit. Where the question gives a number, the opponent may add up to the spread. *)
  Definition may_start (x : levels) := forall d, (d < stores g)%nat ->
    credit d <= x d <= credit d + match nth d (credits q) None with Some _ => spread g d | None => 0 end.

  (* Each turn adds its amount or a refill to the level. Levels are safe if they are from 0 to the cap. *)
  Fixpoint level {P} (start : levels) (past : list (turn P)) d :=
    match past with
    | [] => cut d (start d)
    | t :: before => cut d (level start before d + if refills g d (edge t) then refill d else amount t d)
    end.
  Definition safe (x : levels) := forall d, (d < stores g)%nat -> 0 <= x d /\ forall c, cap d = Some c -> x d <= c.
  (* A reading is within the sensor's error of the level. That of a store without a cap is any number at all, so a
     strategy with finitely many places has finite memory. *)
  Definition reads (x reading : levels) := forall d c, (d < stores g)%nat -> cap d = Some c ->
    0 <= reading d <= c /\ Z.abs (reading d - x d) <= error g d.

  Variables (s : strategy) (root : place s) (start : levels).

  (* The strategy's place after a past, and the state of the game there. *)
  Definition here (past : list (turn (place s))) := match past with [] => root | t :: _ => next t end.
  Definition state_after past := sits s (here past).
  (* A past is possible if each turn begins at safe levels, is a move of the strategy under some reading, and has
     amounts in the edge's ranges. An opponent's strategy picks the low end of each range. *)
  Fixpoint possible past : Prop :=
    match past with
    | [] => True
    | t :: before =>
        possible before /\ safe (level start before) /\
        (exists reading, reads (level start before) reading /\ In (edge t, next t) (moves s (here before) reading)) /\
        forall d, (d < stores g)%nat ->
          low g q d (edge t) <= amount t d <=
          match side s with Controller => high g q d (edge t) | Opponent => low g q d (edge t) end
    end.
  (* Whatever it reads, the strategy follows the game, has a move at its own states, and allows every edge at others. *)
  Definition ready past := forall reading, reads (level start past) reading ->
    let allowed := moves s (here past) reading in
    (forall e p, In (e, p) allowed -> leaves g (state_after past) e /\ sits s p = target g e) /\
    (owner g (state_after past) = side s -> allowed <> []) /\
    (owner g (state_after past) <> side s -> forall e, leaves g (state_after past) e -> exists p, In (e, p) allowed).

  (* A play is endless if all its pasts are possible, and even if its least recurring priority is even. *)
  Definition endless play := forall i, possible (past_of play i).
  Definition even play :=
    exists m, least_recurring (fun i => priority g (state_after (past_of play i))) m /\ Z.even m = true.
  (* Sort pasts into kinds. A play is fair if a coin that it meets for ever after one kind of past takes each of its
     edges for ever after that kind. However the kinds are chosen, the fair plays have probability 1. *)
  Definition fair (kinds : Z) (kind : list (turn (place s)) -> Z) play := forall k e,
    within kinds k -> within (edges g) e -> coin g (source g e) = true ->
    often (fun i => kind (past_of play i) = k /\ state_after (past_of play i) = source g e) ->
    often (fun i => kind (past_of play i) = k /\ edge (play i) = e).

  (* The controller's strategy is always ready, its levels are always safe and at least the floor, and each of its
     fair plays is even. Without coins, every play is fair. *)
  Definition controller_prevails (floor : levels) :=
    (forall past, possible past ->
       safe (level start past) /\ ready past /\ forall d, (d < stores g)%nat -> floor d <= level start past d) /\
    exists kinds kind, forall play, endless play -> fair kinds kind play -> even play.
  (* The opponent's strategy is ready for as long as the levels are safe, and no endless play is even. This takes no
     account of coins, so [can_judge] confines it to games without them. *)
  Definition opponent_prevails :=
    (forall past, possible past -> safe (level start past) -> ready past) /\ forall play, endless play -> ~ even play.
End Plays.

(** * Winning from each of the states [from] *)

(* The strategy has a root at each of these states. *)
Definition rooted (s : strategy) (from : list Z) := forall v, In v from -> exists r, In r (roots s) /\ sits s r = v.

(* The strategy prevails from each root that it has at these states. The controller's does so with some numbers for
   "any" and from all levels at which a play may start, and the opponent's against all numbers for "any". *)
Definition wins_by g q (s : strategy) (floor : levels) (from : list Z) :=
  match side s with
  | Controller => exists any, forall r start, In r (roots s) -> In (sits s r) from -> may_start g q any start ->
                    controller_prevails g q any s r start floor
  | Opponent => forall any r, In r (roots s) -> In (sits s r) from -> opponent_prevails g q any s r (credit g q any)
  end.

(* With these numbers for "any", some finite strategy of the controller prevails from the state v. *)
Definition wins_with g q any (v : Z) := exists s r,
  side s = Controller /\ finite s /\ In r (roots s) /\ sits s r = v /\
  forall start, may_start g q any start -> controller_prevails g q any s r start (fun _ => 0).
(* The controller wins if the same numbers for "any" serve all these states. *)
Definition wins g q (from : list Z) := exists any, forall v, In v from -> wins_with g q any v.
(* The same from one state with exactly the levels [x], whatever the question's credits. *)
Definition wins_at g q (v : Z) (x : levels) := exists any s r,
  side s = Controller /\ finite s /\ In r (roots s) /\ sits s r = v /\ controller_prevails g q any s r x (fun _ => 0).

(** * The controllers that a certificate can hold *)

(* A tree compares one level, or a sum of levels times factors, with a bound. [leaf] is the case that x leads to. *)
Inductive tree :=
| Leaf (case : Z)
| Test (d : nat) (bound : Z) (below rest : tree)
| Sum (factors : list Z) (bound : Z) (below rest : tree).
Fixpoint dot (factors : list Z) (x : levels) :=
  match factors with [] => 0 | f :: more => f * x O + dot more (fun d => x (S d)) end.
Fixpoint leaf (t : tree) (x : levels) :=
  match t with
  | Leaf case => case
  | Test d bound below rest => if x d <? bound then leaf below x else leaf rest x
  | Sum factors bound below rest => if dot factors x <? bound then leaf below x else leaf rest x
  end.
Fixpoint tests (t : tree) (d : nat) : Prop :=
  match t with
  | Leaf _ => False
  | Test tested _ below rest => tested = d \/ tests below d \/ tests rest d
  | Sum factors _ below rest => nth d factors 0 <> 0 \/ tests below d \/ tests rest d
  end.

(* At a place with a tree, a table allows the moves of the case that the reading leads to, and elsewhere all moves. *)
Record move := { move_edge : Z;  move_head : Z;  move_case : Z }.
Record table := {
  plays_for : player;  places : Z;  state_at : Z -> Z;  first_places : list Z;
  moves_at : Z -> list move;  tree_at : Z -> option tree }.
Definition table_strategy (t : table) := {|
  side := plays_for t;  place := Z;  sits := state_at t;  roots := first_places t;
  moves p reading :=
    let fires m := match tree_at t p with Some cases => move_case m =? leaf cases reading | None => true end in
    map (fun m => (move_edge m, move_head m)) (filter fires (moves_at t p)) |}.

(* A walk takes a prefix, and then a cycle for ever. Both are stretches of edges, each repeated so many times.
   A place is the list of edges that remain before the cycle begins anew. *)
Definition stretches := list (list Z * Z).
Definition unrolled (l : stretches) := flat_map (fun '(es, times) => concat (repeat es (Z.to_nat times))) l.
Definition walk_strategy (g : game) (prefix cycle : stretches) := {|
  side := Controller;  place := list Z;  sits p := source g (hd 0 p);  roots := [unrolled prefix ++ unrolled cycle];
  moves p _ := match p with [] => [] | [e] => [(e, unrolled cycle)] | e :: rest => [(e, rest)] end |}.

Inductive controller := Table (t : table) | Walk (prefix cycle : stretches).
Definition strategy_of g c := match c with Table t => table_strategy t | Walk p c => walk_strategy g p c end.

(* A table is neither accepted nor rejected if it tests a store without a cap, or plays the opponent among coins. *)
Definition can_judge g q c :=
  match c with
  | Table t =>
      (forall p cases d, within (places t) p -> tree_at t p = Some cases -> tests cases d ->
         nth d (caps q) None <> None) /\
      (plays_for t = Opponent -> forall v, within (states g) v -> coin g v = false)
  | Walk _ _ => True
  end.

(** * Answers *)

Inductive answer :=
| Wins (q : question) (from : list Z)
| Loses (q : question) (from : list Z)
| Accepted (q : question) (from : list Z) (number : nat) (floor : list Z)
| Rejected (q : question) (from : list Z) (number : nat)
| Front (q : question) (from : list Z) (least : list (list Z))
| LeastCap (q : question) (from : list Z) (axes : list nat) (least : Z)
| Shield (q : question) (won : Z -> tree).

(* The question with other credits, and the question in which c is the cap of each store among the axes. *)
Definition with_credits q c := {| credits := c;  caps := caps q;  means := means q |}.
Definition with_cap g q (axes : list nat) (c : Z) := {|
  credits := credits q;  means := means q;
  caps := map (fun d => if existsb (Nat.eqb d) axes then Some c else nth d (caps q) None) (seq 0 (stores g)) |}.
(* A vector has a number from 0 up for each store. It is above a list if it is nowhere below one of its members. *)
Definition vector g (x : list Z) := length x = stores g /\ Forall (Z.le 0) x.
Definition above (least : list (list Z)) (x : list Z) := exists c, In c least /\ Forall2 Z.le c x.
Definition under_caps g q (x : levels) :=
  forall d, (d < stores g)%nat -> 0 <= x d /\ forall c, nth d (caps q) None = Some c -> x d <= c.
(* A store with a threshold other than 0 has no level to speak of, so a shield grants it any credit. *)
Definition is_rate q d :=
  match nth d (means q) Energy with Energy => false | AtLeast p _ => negb (p =? 0) | Ignored => true end.
Definition still_won g q (v : Z) (x : levels) :=
  exists y, wins_at g q v y /\ forall d, (d < stores g)%nat -> is_rate q d = false -> y d = x d.

Definition holds (g : game) (controllers : list controller) (a : answer) : Prop :=
  match a with
  (* The controller can win, or it cannot with any finite strategy. *)
  | Wins q from => wins g q from
  | Loses q from => ~ wins g q from
  (* Controller number n can start at each of the states and wins. If it is no opponent, it keeps the floor. *)
  | Accepted q from n floor =>
      exists c, nth_error controllers n = Some c /\ can_judge g q c /\
        rooted (strategy_of g c) from /\ wins_by g q (strategy_of g c) (fun d => nth d floor 0) from
  (* Controller number n does not win from the roots that it has at these states. Lacking a root is no rejection. *)
  | Rejected q from n =>
      exists c, nth_error controllers n = Some c /\ can_judge g q c /\ ~ wins_by g q (strategy_of g c) (fun _ => 0) from
  (* Exactly the credits above the listed ones win, and each listed one is minimal. *)
  | Front q from least =>
      (forall x, vector g x -> wins g (with_credits q (map Some x)) from <-> above least x) /\
      (forall c x, In c least -> vector g x -> Forall2 Z.le x c -> above least x -> x = c)
  (* Exactly the caps from [least] up win. *)
  | LeastCap q from axes least => forall c, 0 <= c -> wins g (with_cap g q axes c) from <-> least <= c
  (* Each state's tree leads to 1 at exactly the levels that win. Allowed.v proves what follows for the edges. *)
  | Shield q won => forall v x, within (states g) v -> under_caps g q x -> leaf (won v) x = 1 <-> still_won g q v x
  end.
