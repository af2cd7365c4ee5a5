(* Counting arguments about one play, for chance/Fairness.v. *)
From Megcert Require Export Sequences.

(* How many turns of the past pass a test, which also sees what came before the turn. *)
Fixpoint tally {T} (test : T -> list T -> bool) (past : list T) :=
  match past with [] => 0 | t :: before => tally test before + Z.b2z (test t before) end.

Lemma tally_mono {T} (a b : T -> list T -> bool) past :
  (forall t before, a t before = true -> b t before = true) -> tally a past <= tally b past.
Proof. intros H. induction past as [|t past IH]; simpl; [|specialize (H t past)]; lia. Qed.

Section Tally.
  Context {T : Type}.
  Variables (test : T -> list T -> bool) (play : nat -> T).
  Let passes i := test (play i) (past_of play i) = true.

  Lemma tally_grows bound : often passes -> eventually (fun i => bound < tally test (past_of play i)).
  Proof.
    intros Often. enough (All : forall n, eventually (fun i => Z.of_nat n <= tally test (past_of play i))).
    { apply (eventually_mono _ _ (All (S (Z.to_nat bound)))). lia. }
    induction n as [|n [k Late]]; [exists O; intros i _; induction i; simpl; lia|].
    destruct (Often k) as (j & J%Late & Passes). exists (S j). unfold passes in Passes.
    induction 1; cbn [past_of tally]; lia.
  Qed.

  Lemma tally_stops : ~ often passes -> exists bound, eventually (fun i => tally test (past_of play i) = bound).
  Proof. intros N%not_often. apply constant, (eventually_mono _ _ N). unfold passes. simpl. lia. Qed.
End Tally.

Section Counts.
  Variables (g : game) (s : strategy) (root : place s) (kinds : Z) (kind : list (turn (place s)) -> Z).

  (* All kinds that fairness does not speak of count as one. *)
  Definition sort past := if inside kinds (kind past) then kind past else -1.
  (* How often the edge was taken after a past of the sort [k], and how often a priority below [l] was met. *)
  Definition taken (k e : Z) := tally (fun t before => (sort before =? k) && (edge t =? e)).
  Definition lows (l : Z) := tally (fun _ before => priority g (state_after s root before) <? l).

  Variable play : nat -> turn (place s).
  Hypothesis Edges : forall i, within (edges g) (edge (play i)).
  Local Notation past := (past_of play).
  Let p i := priority g (state_after s root (past i)).
  Let uses i e := taken (sort (past i)) e (past i).

  (* There are finitely many sorts and edges, so late in a play each edge that is taken has been taken often. *)
  Lemma uses_grow bound : eventually (fun i => bound < uses i (edge (play i))).
  Proof.
    apply (eventually_mono (fun i => ~ uses i (edge (play i)) <= bound)); [|lia]. apply not_often. intros Few.
    destruct (pigeonhole (list_prod (-1 :: upto kinds) (upto (edges g)))
      (fun a i => a = (sort (past i), edge (play i)) /\ uses i (edge (play i)) <= bound)) as ([k e] & _ & Often).
    { apply (often_mono _ _ Few). intros i ?. eexists. split; [|eauto]. apply in_prod; [|now apply in_upto].
      unfold sort. destruct (inside _ _) eqn:I; [right; now apply in_upto, inside_iff|now left]. }
    assert (Many : eventually (fun i => bound < taken k e (past i))).
    { apply tally_grows, (often_mono _ _ Often). intros i [[= -> ->] _]. lia. }
    destruct (often_and _ _ Often Many O) as (i & _ & [[= -> ->] ?] & ?). unfold uses in *. lia.
  Qed.

  (* [seen i] is the priority of the branch at turn [i], and [r] the least that recurs in the game with gadgets. *)
  Variables (seen : nat -> Z) (r : Z).
  Hypotheses (Odd : Z.even r = false) (Late : eventually (fun i => r <= p i /\ r <= seen i)).

  Lemma odd_priority_is_real : often (fun i => p i = r \/ seen i = r) ->
    (forall i, seen i = p i \/ Z.even (seen i) = true \/ uses i (edge (play i)) < lows (seen i + 1) (past i)) ->
    least_recurring p r.
  Proof.
    intros Often Paid. split; [|now apply (eventually_mono _ _ Late)]. apply NNPP. intros Rare%not_often.
    destruct (tally_stops (fun _ before => priority g (state_after s root before) <? r + 1) play) as [bound Stops].
    { intros Low. destruct (often_and _ _ Low (eventually_and _ _ Late Rare) O) as (i & _ & ?). unfold p in *. lia. }
    destruct (often_and _ _ Often (eventually_and _ _ Rare (eventually_and _ _ Stops (uses_grow bound))) O)
      as (i & _ & [?|Seen] & ? & ? & ?); [easy|].
    specialize (Paid i). rewrite Seen, Odd in Paid. unfold lows in Paid. lia.
  Qed.

  Lemma odd_play_is_fair : often (fun i => p i = r) ->
    (forall i e, coin g (source g e) = true -> leaves g (state_after s root (past i)) e -> r <= seen i ->
       uses i (edge (play i)) <= uses i e \/ Z.even (seen i) = true /\ lows (seen i) (past i) <= uses i e) ->
    fair g s root kinds kind play.
  Proof.
    intros Often Turns k e K E Coin Met. apply NNPP. intros Starved.
    destruct (tally_stops (fun t before => (sort before =? k) && (edge t =? e)) play) as [bound Stops].
    { contradict Starved. apply (often_mono _ _ Starved). intros i. unfold sort, within in *.
      destruct (inside _ _); lia. }
    assert (Lows : eventually (fun i => bound < lows (r + 1) (past i))).
    { apply tally_grows, (often_mono _ _ Often). unfold p. lia. }
    destruct (often_and _ _ Met (eventually_and _ _ (eventually_and _ _ Late Lows)
      (eventually_and _ _ Stops (uses_grow bound))) O) as (i & _ & [Kind At] & [[_ Seen] ?] & Bound & ?).
    assert (uses i e = bound) by (unfold uses, sort at 1; now rewrite Kind, (proj2 (inside_iff _ _) K)).
    destruct (Turns i e Coin) as [?|[Even ?]]; [easy..|lia|]. assert (seen i <> r) by congruence.
    enough (lows (r + 1) (past i) <= lows (seen i) (past i)) by lia. apply tally_mono. lia.
  Qed.
End Counts.
