(* Small games, decided from the definitions of Spec.v and without the checker. They show that [holds] is neither
   always true nor always false, and that ranges, overflow, sensor errors and coins all matter to it. *)
From Coq Require Import Lia Classical.
From Megcert Require Import Spec.

Definition ask credit cap := {| credits := [credit];  caps := [cap];  means := [Energy] |}.

(* The controller's one state has a loop for each of these ranges. *)
Definition loops (p : Z) (ranges : list (Z * Z)) (loses : bool) (noise : Z) := {|
  states := 1;  owner _ := Controller;  priority _ := p;  starts := [0];  coin _ := false;
  edges := Z.of_nat (length ranges);  source _ := 0;  target _ := 0;  stores := 1;
  weight _ e := nth (Z.to_nat e) ranges (0, 0);  refills _ _ := false;  ticks _ _ := 1;  per_round _ := 1;
    grain _ := 1;
  overflows _ := loses;  error _ := noise;  spread _ := 0 |}.

Lemma only_store (P : nat -> Prop) : P O -> forall d, (d < 1)%nat -> P d.
Proof. intros ? [|]; (easy || lia). Qed.

(** * One loop *)

Definition round_and_round := {| side := Controller;  place := unit;  sits _ := 0;  roots := [tt];
  moves _ _ := [(0, tt)] |}.

Example a_loop_that_never_costs_wins : holds (loops 0 [(0, 3)] false 0) [] (Wins (ask (Some 0) (Some 5)) [0]).
Proof.
  exists {| any_credit _ := 0;  any_size _ := 0%N |}. intros v [<-|[]]. exists round_and_round, tt.
  split; [easy|]. split; [exists [tt]; split; [easy|intros ? ? ? []; now left]|]. split; [now left|]. split; [easy|].
  intros start May. split.
  - intros past P. set (x := level _ _ _ start past). assert (0 <= x O <= 5).
    { unfold x. clear x. induction past as [|[e p w] past IH]; [specialize (May O); cbn in *; lia|].
      destruct P as (P%IH & _ & (_ & _ & [[= <- _]|[]]) & A). specialize (A O). cbn in *. lia. }
    split; [refine (only_store _ _); split; [|intros c [= <-]]; lia|]. split; [|now refine (only_store _ _)].
    intros reading _. split; [now intros e p [[= <- _]|[]]|easy].
  - exists 0, (fun _ => 0). intros play _ _. exists 0. repeat split; [intros n; now exists n|now exists O].
Qed.

Section OneLoop.
  Variables (p least most : Z) (loses : bool) (credit cap : option Z).
  Let g := loops p [(least, most)] loses 0.
  Let q := ask credit cap.

  (* Whatever the strategy, the opponent can pick the same amount for ever. *)
  Lemma one_loop_won w : least <= w <= most -> wins g q [0] -> Z.even p = true /\ exists any (x : nat -> Z), forall i,
    x (S i) = cut g q any O (x i + w) /\ 0 <= x i /\ forall c, Spec.cap g q any O = Some c -> x i <= c.
  Proof.
    intros W [any Wins]. destruct (Wins 0) as (s & r & Side & _ & _ & _ & P); [now left|].
    set (start := Spec.credit g q any).
    destruct (P start) as (Safety & kinds & kind & Even); [intros d _; unfold start; destruct (nth _ _ _); simpl; lia|].
    set (pick past := {| edge := 0;  amount _ := w;
                         next := snd (hd (0, r) (moves s (here s r past) (level g q any start past))) |}).
    set (past := nat_rect _ [] (fun _ past => pick past :: past) : nat -> list (turn (place s))).
    assert (Possible : forall i, possible g q any s r start (past i)).
    { induction i as [|i IH]; [easy|]. destruct (Safety _ IH) as (Safe & Ready & _). do 2 (split; [easy|]).
      fold (past i). set (x := level g q any start (past i)) in *. assert (Reads : reads g q any x x).
      { intros d c D C. destruct (Safe d D) as [? Top]. specialize (Top c C). simpl. lia. }
      split; [|rewrite Side; now refine (only_store _ _)]. exists x. split; [easy|].
      destruct (Ready x Reads) as (Legal & Own & _). cbn [pick edge next]. fold x.
      destruct (moves s _ x) as [|[e next] more]; [now destruct Own|]. left.
      destruct (Legal e next) as [[E _] _]; [now left|]. unfold within in E. simpl in *. f_equal. lia. }
    split.
    - destruct (Even (fun i => pick (past i))) as (m & [Often _] & M); [|easy|now destruct (Often O) as (? & _ & <-)].
      intros i. replace (past_of _ i) with (past i); [easy|]. induction i; simpl; congruence.
    - exists any, (fun i => level g q any start (past i) O). intros i. split; [easy|]. apply (Safety _ (Possible i)).
      simpl. lia.
  Qed.
End OneLoop.

Example an_odd_loop_loses : holds (loops 1 [(0, 3)] false 0) [] (Loses (ask (Some 0) (Some 5)) [0]).
Proof. now intros [? _]%(one_loop_won _ _ _ _ _ _ 0). Qed.

Example a_loop_that_may_cost_loses_with_any_credit : holds (loops 0 [(-1, 3)] false 0) [] (Loses (ask None None) [0]).
Proof.
  intros (_ & any & x & X)%(one_loop_won _ _ _ _ _ _ (-1)); [|easy].
  assert (Falls : forall i, x i = x O - Z.of_nat i)
    by (induction i as [|i IH]; [|rewrite (proj1 (X i)); unfold cut; cbn -[Z.of_nat]]; lia).
  specialize (Falls (S (Z.to_nat (x O)))). destruct (X (S (Z.to_nat (x O)))). lia.
Qed.

Example a_loop_that_may_gain_overflows : holds (loops 0 [(0, 3)] true 0) [] (Loses (ask (Some 0) (Some 5)) [0]).
Proof.
  intros (_ & any & x & X)%(one_loop_won _ _ _ _ _ _ 3); [|easy].
  destruct (X 0%nat) as (A & ? & _), (X 1%nat) as (B & _), (X 2%nat) as (_ & _ & Top). specialize (Top 5 eq_refl).
  cbn in A, B. lia.
Qed.

(** * A rule that charges by 2 below the level 2, and else spends 2 *)

Definition battery := loops 0 [(2, 2); (-2, -2)] false.
Definition rule := Table {|
  plays_for := Controller;  places := 1;  state_at _ := 0;  first_places := [0];
  tree_at _ := Some (Test 0 2 (Leaf 0) (Leaf 1));
  moves_at _ := [{| move_edge := 0; move_head := 0; move_case := 0 |}; {| move_edge := 1; move_head := 0; move_case :=
    1 |}] |}.

Lemma the_rule_can_be_judged noise credit top : can_judge (battery noise) (ask credit (Some top)) rule.
Proof. split; [|easy]. now intros p cases d _ [= <-] [<-|[[]|[]]]. Qed.

Example the_rule_keeps_the_level_1 : holds (battery 0) [rule] (Accepted (ask (Some 1) (Some 4)) [0] 0 [1]).
Proof.
  exists rule. split; [easy|]. split; [apply the_rule_can_be_judged|].
  split; [intros v [<-|[]]; exists 0; simpl; auto|].
  exists {| any_credit _ := 0;  any_size _ := 0%N |}. intros r start _ _ May. split.
  - intros past P. set (x := level _ _ _ start past). assert (x O = 1 \/ x O = 3).
    { unfold x. clear x. induction past as [|[e p w] past IH]; [specialize (May O); cbn in *; lia|].
      destruct P as (P%IH & _ & (reading & R & M) & A). specialize (A O (le_n 1)). specialize (R O 4 (le_n 1) eq_refl).
      cbn in M.
      destruct (Z.ltb_spec (reading O) 2), M as [[= <- _]|[]];
        [change (2 <= w O <= 2) in A|change (-2 <= w O <= -2) in A]; cbn in *; lia. }
    split; [refine (only_store _ _); split; [|intros c [= <-]]; lia|]. split; [|refine (only_store _ _); simpl; lia].
    intros reading _. cbn. destruct (reading O <? 2); (split; [now intros e p [[= <- _]|[]]|easy]).
  - exists 0, (fun _ => 0). intros play _ _. exists 0. repeat split; [intros n; now exists n|now exists O].
Qed.

Example a_sensor_error_of_1_defeats_the_rule : holds (battery 1) [rule] (Rejected (ask (Some 1) (Some 4)) [0] 0).
Proof.
  exists rule. split; [easy|]. split; [apply the_rule_can_be_judged|]. intros [any P].
  destruct (P 0 (fun _ => 1)) as [Safety _]; [now left..|now refine (only_store _ _)|].
  destruct (Safety [{| edge := 1;  next := 0;  amount _ := -2 |}]) as [Safe _]; [|now destruct (Safe O (le_n 1))].
  split; [easy|]. split; [now apply (Safety [])|]. split; [|now refine (only_store _ _)].
  exists (fun _ => 2). split; [|now left]. intros [|d] c D; [now intros [= <-]|simpl in D; lia].
Qed.

(** * State 0 is odd, and may stay or go on to state 1, which is even and stays *)

Definition waiting (is_coin : bool) := {|
  states := 2;  owner _ := Opponent;  priority v := 1 - v;  starts := [0];  coin v := is_coin && (v =? 0);
  edges := 3;  source e := if e =? 2 then 1 else 0;  target e := if e =? 0 then 0 else 1;  stores := 0;
  weight _ _ := (0, 0);  refills _ _ := false;  ticks _ _ := 1;  per_round _ := 1;  grain _ := 1;
  overflows _ := false;  error _ := 0;  spread _ := 0 |}.
Definition watching := {|
  plays_for := Controller;  places := 2;  state_at p := if p =? 0 then 0 else 1;  first_places := [0];
    tree_at _ := None;
  moves_at p := map (fun e => {| move_edge := e; move_head := e; move_case := 0 |}) (if p =? 0 then [0; 1] else [2]) |}.
Definition nothing_asked := {| credits := [];  caps := [];  means := [] |}.

Example an_opponent_stays_for_ever : holds (waiting false) [Table watching] (Rejected nothing_asked [0] 0).
Proof.
  eexists. do 2 (split; [easy|]). intros [any P].
  destruct (P 0 (fun _ => 0)) as (_ & kinds & kind & Even); [now left..|easy|].
  destruct (Even (fun _ => {| edge := 0;  next := 0;  amount _ := 0 |})) as (m & [Often _] & M); [|easy|].
  - intros i. induction i as [|i IH]; [easy|]. do 2 (split; [easy|]). split; [|easy].
    exists (fun _ => 0). split; [easy|]. destruct i; now left.
  - now destruct (Often O) as ([|] & _ & <-).
Qed.

Example a_fair_coin_goes_on : holds (waiting true) [Table watching] (Accepted nothing_asked [0] 0 []).
Proof.
  eexists. do 2 (split; [easy|]). split; [intros v [<-|[]]; exists 0; simpl; auto|].
  exists {| any_credit _ := 0;  any_size _ := 0%N |}. intros r start _ _ _. set (s := strategy_of _ _). split.
  - intros past _. split; [easy|]. split; [|easy]. intros reading _. unfold state_after, leaves, within. cbn.
    destruct (_ =? 0); (split; [|split; [easy|intros _ e [W E]; exists e]]); cbn.
    + now intros e p [[= <- <-]|[[= <- <-]|[]]].
    + destruct (Z.eqb_spec e 2); [easy|]. assert (e = 0 \/ e = 1) as [->| ->] by lia; auto.
    + now intros e p [[= <- <-]|[]].
    + destruct (Z.eqb_spec e 2) as [->|]; [auto|easy].
  - exists 1, (fun _ => 0). intros play Endless Fair. set (v i := state_after s r (past_of play i)).
    assert (Step : forall i, (v i = 0 /\ edge (play i) = 0 /\ v (S i) = 0) \/ v (S i) = 1).
    { intros i. generalize (Endless (S i)). unfold v. cbn [past_of]. generalize (past_of play i) as past.
      destruct (play i).
      intros past (_ & _ & (? & _ & M) & _). unfold state_after. revert M. generalize (here s r past). cbn. intros p.
      destruct (p =? 0); [intros [[= <- <-]|[[= <- <-]|[]]]|intros [[= <- <-]|[]]]; auto. }
    assert (exists n, v (S n) = 1) as [n N].
    { apply NNPP. intros Never.
      assert (Stays : forall i, v i = 0 /\ edge (play i) = 0) by (intros i; destruct (Step i); [easy|exfalso; eauto]).
      destruct (Fair 0 1) with (n := O) as (i & _ & _ & E); try easy;
        [intros n; exists n; repeat split; [easy|apply Stays]|].
      destruct (Stays i). congruence. }
    assert (Late : forall i, (S n <= i)%nat -> priority (waiting true) (v i) = 0).
    { intros i I. enough (v i = 1) as -> by easy. induction I as [|i]; [easy|]. destruct (Step i); lia. }
    exists 0. repeat split; [intros k; exists (k + S n)%nat; split; [|apply Late]; lia|].
    exists (S n). intros i I. now rewrite <- (Late i I).
Qed.
