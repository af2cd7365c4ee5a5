(* What an opponent's machine and an opponent's cells have in common: a way to play that wins every run of a game,
   with the coins counted as the opponent's. chance/Fairness.v proves that no strategy prevails against one. *)
From Megcert Require Export Graphs Measures.

(* A spot is a node of the spoiler's, with the levels. At the spots that it [keeps], it [permits] some edges. For each
   of those it [picks] the amounts, and [goes] on to a node. *)
Definition spot := (Z * levels)%type.
Record spoiler := {
  stands : spot -> Z;  keeps : spot -> Prop;  permits : spot -> list Z;
  picks : spot -> Z -> levels;  goes : spot -> Z -> Z }.

Section Spoiling.
  Variables (g : game) (q : question) (any : choice) (o : spoiler).

  Definition advance (a : spot) (e : Z) : spot :=
    (goes o a e, fun d => cut g q any d (snd a d + if refills g d e then refill g q any d else picks o a e d)).
  Definition alive (a : spot) := keeps o a /\ safe g q any (snd a).
  Definition leads (a b : spot) := alive a /\ exists e, In e (permits o a) /\ b = advance a e.

  Record spoils : Prop := {
    permits_enough : forall a, alive a -> answers g Opponent (stands o a) (fun e => e) (permits o a);
    permits_legally : forall a e, alive a -> In e (permits o a) ->
      leaves g (stands o a) e /\
      (forall d, (d < stores g)%nat -> low g q d e <= picks o a e d <= high g q d e) /\
      (safe g q any (snd (advance a e)) -> keeps o (advance a e) /\ stands o (advance a e) = target g e);
    runs_are_odd : forall run, (forall i, leads (run i) (run (S i))) ->
      exists m, least_recurring (fun i => priority g (stands o (run i))) m /\ parity_of m = Opponent }.
End Spoiling.

(* Some spoiler wins from the state [v], if the play starts with these levels. *)
Definition spoiled (g : game) (q : question) (any : choice) (v : Z) (start : levels) :=
  let x d := cut g q any d (start d) in
  safe g q any x -> exists o u, spoils g q any o /\ keeps o (u, x) /\ stands o (u, x) = v.

(* An opponent's parts are checked on the game of [arena], and prove losses in the game of [c]. *)
Record stands_in (c arena : context) : Prop := {
  arena_sane : sane arena;
  same_stores : stores (the_game arena) = stores (the_game c);
  same_overflows : overflows (the_game arena) = overflows (the_game c);
  spoiled_is_lost : forall q any s root start, side s = Controller -> within (states (the_game c)) (sits s root) ->
    spoiled (the_game arena) q any (sits s root) start ->
    ~ controller_prevails (the_game c) q any s root start (fun _ => 0) }.

Lemma same_credit c arena q any : stands_in c arena -> credit (the_game arena) q any = credit (the_game c) q any.
Proof. intros [_ _ Same _]. unfold credit, cap. now rewrite Same. Qed.
