(* What a certificate means. This file holds only definitions, and ends with [holds].
   Soundness.v proves that whatever the checker accepts [holds]. Examples.v tries the definitions on small games. *)
From Coq Require Export ZArith List Bool.
Export ListNotations.
Global Open Scope Z_scope.

Definition within (count i : Z) := 0 <= i < count.
Definition often (P : nat -> Prop) := forall n, exists i, (n <= i)%nat /\ P i.
Definition eventually (P : nat -> Prop) := exists n, forall i, (n <= i)%nat -> P i.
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

(* A threshold is defined as the energy game with these weights. *)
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

  Definition cap d :=
    match nth d (caps q) None with None => if overflows g d then Some (Z.of_N (any_size any d)) else None | c => c end.
  Definition cut d x := match cap d with Some c => if overflows g d then x else Z.min x c | None => x end.
  Definition refill d := match cap d with Some c => c | None => Z.of_N (any_size any d) end.
  Definition credit d :=
    match nth d (credits q) None, cap d, overflows g d with
    | Some c, _, _ | None, Some c, false => c
    | _, _, _ => any_credit any d
    end.
  Definition may_start (x : levels) := forall d, (d < stores g)%nat ->
    credit d <= x d <= credit d + if nth d (credits q) None then spread g d else 0.

  Fixpoint level {P} (start : levels) (past : list (turn P)) d :=
    match past with
    | [] => cut d (start d)
    | t :: before => cut d (level start before d + if refills g d (edge t) then refill d else amount t d)
    end.
  Definition safe (x : levels) := forall d, (d < stores g)%nat -> 0 <= x d /\ forall c, cap d = Some c -> x d <= c.
  (* The reading of a store without a cap tells nothing, so a strategy with finitely many places has finite memory. *)
  Definition reads (x reading : levels) := forall d c, (d < stores g)%nat -> cap d = Some c ->
    0 <= reading d <= c /\ Z.abs (reading d - x d) <= error g d.

  Variables (s : strategy) (root : place s) (start : levels).

  Definition here (past : list (turn (place s))) := match past with [] => root | t :: _ => next t end.
  Definition state_after past := sits s (here past).
  (* A play goes on only from safe levels. An opponent's strategy picks the low end of each range. *)
  Fixpoint possible past : Prop :=
    match past with
    | [] => True
    | t :: before =>
        possible before /\ safe (level start before) /\
        (exists reading, reads (level start before) reading /\ In (edge t, next t) (moves s (here before) reading)) /\
        forall d, (d < stores g)%nat ->
          low g q d (edge t) <= amount t d <= (if side s then high g q d (edge t) else low g q d (edge t))
    end.
  (* Whatever it reads, the strategy follows the game, has a move at its own states, and allows every edge at others. *)
  Definition ready past := forall reading, reads (level start past) reading ->
    let allowed := moves s (here past) reading in
    (forall e p, In (e, p) allowed -> leaves g (state_after past) e /\ sits s p = target g e) /\
    (owner g (state_after past) = side s -> allowed <> []) /\
    (owner g (state_after past) <> side s -> forall e, leaves g (state_after past) e -> exists p, In (e, p) allowed).

  Definition endless play := forall i, possible (past_of play i).
  Definition even play :=
    exists m, least_recurring (fun i => priority g (state_after (past_of play i))) m /\ Z.even m = true.
  (* Sort pasts into kinds. A play is fair if a coin that it meets for ever after one kind of past takes each of its
     edges for ever after that kind. However the kinds are chosen, the fair plays have probability 1. *)
  Definition fair (kinds : Z) (kind : list (turn (place s)) -> Z) play := forall k e,
    within kinds k -> within (edges g) e -> coin g (source g e) = true ->
    often (fun i => kind (past_of play i) = k /\ state_after (past_of play i) = source g e) ->
    often (fun i => kind (past_of play i) = k /\ edge (play i) = e).

  Definition controller_prevails (floor : levels) :=
    (forall past, possible past ->
       safe (level start past) /\ ready past /\ forall d, (d < stores g)%nat -> floor d <= level start past d) /\
    exists kinds kind, forall play, endless play -> fair kinds kind play -> even play.
  Definition opponent_prevails :=                                 (* this is asked only in games without coins *)
    (forall past, possible past -> safe (level start past) -> ready past) /\ forall play, endless play -> ~ even play.
End Plays.

(** * Winning from each of the states [from] *)

Definition rooted (s : strategy) (from : list Z) := forall v, In v from -> exists r, In r (roots s) /\ sits s r = v.

Definition wins_by g q (s : strategy) (floor : levels) (from : list Z) :=
  rooted s from /\
  match side s with
  | Controller => exists any, forall r start, In r (roots s) -> In (sits s r) from -> may_start g q any start ->
                    controller_prevails g q any s r start floor
  | Opponent => forall any r, In r (roots s) -> In (sits s r) from -> opponent_prevails g q any s r (credit g q any)
  end.

Definition wins_with g q any (v : Z) := exists s r,
  side s = Controller /\ finite s /\ In r (roots s) /\ sits s r = v /\
  forall start, may_start g q any start -> controller_prevails g q any s r start (fun _ => 0).
Definition wins g q (from : list Z) := exists any, forall v, In v from -> wins_with g q any v.
(* The same from one state with exactly the levels [x], whatever the question's credits. *)
Definition wins_at g q (v : Z) (x : levels) := exists any s r,
  side s = Controller /\ finite s /\ In r (roots s) /\ sits s r = v /\ controller_prevails g q any s r x (fun _ => 0).

(** * The controllers that a certificate can hold *)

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

(** * Answers *)

Inductive answer :=
| Wins (q : question) (from : list Z)
| Loses (q : question) (from : list Z)
| Accepted (q : question) (from : list Z) (number : nat) (floor : list Z)
| Rejected (q : question) (from : list Z) (number : nat)
| Front (q : question) (from : list Z) (least : list (list Z))
| LeastCap (q : question) (from : list Z) (axes : list nat) (least : Z)
| Shield (q : question) (won : Z -> tree).

Definition with_credits q c := {| credits := c;  caps := caps q;  means := means q |}.
Definition with_cap g q (axes : list nat) (c : Z) := {|
  credits := credits q;  means := means q;
  caps := map (fun d => if existsb (Nat.eqb d) axes then Some c else nth d (caps q) None) (seq 0 (stores g)) |}.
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
  | Wins q from => wins g q from
  | Loses q from => ~ wins g q from
  | Accepted q from n floor =>
      exists c, nth_error controllers n = Some c /\ wins_by g q (strategy_of g c) (fun d => nth d floor 0) from
  | Rejected q from n =>
      exists c, nth_error controllers n = Some c /\ ~ wins_by g q (strategy_of g c) (fun _ => 0) from
  | Front q from least =>                        (* exactly the credits above these win, and each of these is minimal *)
      (forall x, vector g x -> wins g (with_credits q (map Some x)) from <-> above least x) /\
      (forall c x, In c least -> vector g x -> Forall2 Z.le x c -> above least x -> x = c)
  | LeastCap q from axes least => forall c, 0 <= c -> wins g (with_cap g q axes c) from <-> least <= c
  | Shield q won =>                               (* Allowed.v proves what follows for the edges that it allows *)
      forall v x, within (states g) v -> under_caps g q x -> leaf (won v) x = 1 <-> still_won g q v x
  end.
