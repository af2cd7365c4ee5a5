(* A true and a false front, least cap, shield, threshold, refill and opponent's strategy. As in Examples.v, each is
   decided from the definitions of Spec.v and without the checker. *)
From Coq Require Import Lia.
From Megcert Require Import Spec Examples.

(** * A round trip: the way out of state 0 costs 2, and the way back from state 1 gives [gain], or refills *)

Definition trip (gain : Z) (fills : bool) := {|
  states := 2;  owner _ := Controller;  priority _ := 0;  starts := [0];  coin _ := false;
  edges := 2;  source e := e;  target e := 1 - e;  stores := 1;
  weight _ e := if e =? 0 then (-2, -2) else (gain, gain);  refills _ e := if e =? 0 then false else fills;
  ticks _ _ := 1;  per_round _ := 1;  grain _ := 1;  overflows _ := false;  error _ := 0;  spread _ := 0 |}.
Definition shuttle := {| side := Controller;  place := Z;  sits v := v;  roots := [0; 1];  moves v _ := [(v, 1 - v)] |}.
Definition zeros := {| any_credit _ := 0;  any_size _ := 0%N |}.

Section Trip.
  Variables (gain : Z) (fills : bool) (q : question).
  Let g := trip gain fills.

  (* There is only one play. It lasts if some set of states and levels from 0 up holds it for ever. *)
  Definition onward any v x := cut g q any O (x + if refills g O v then refill g q any O else low g q O v).
  Definition lasts any v x := exists among : Z -> Z -> Prop,
    among v x /\ forall v x, among v x -> (v = 0 \/ v = 1) /\ 0 <= x /\ among (1 - v) (onward any v x).

  Lemma lasts_on any v x : lasts any v x -> 0 <= x /\ lasts any (1 - v) (onward any v x).
  Proof. intros (among & Now & Next). destruct (Next _ _ Now) as (_ & ? & ?). split; [easy|now exists among]. Qed.

  Lemma no_range e : high g q O e = low g q O e.
  Proof. unfold high, low. simpl. now destruct (e =? 0). Qed.

  Lemma prevails_if_it_lasts any v start : lasts any v (cut g q any O (start O)) ->
    controller_prevails g q any shuttle v start (fun _ => 0).
  Proof.
    intros (among & First & Next). split.
    - intros past P. assert (Now : among (here shuttle v past) (level g q any start past O)).
      { induction past as [|[e p w] past IH]; [easy|]. destruct P as (P%IH%Next & _ & (_ & _ & [M|[]]) & A).
        apply pair_equal_spec in M as [E N]. specialize (A O (le_n 1)).
        cbn [side shuttle edge next amount here level] in *.
        rewrite no_range in A. replace (w O) with (low g q O e) by lia. subst e p. apply P. }
      destruct (Next _ _ Now) as (V & ? & _). split; [|split; [|now refine (only_store _ _)]].
      + refine (only_store _ _). split; [easy|]. intros c C.
        destruct past; cbn [level]; unfold cut; rewrite C; simpl; lia.
      + intros reading _. split; [|easy]. intros e p [[<- <-]%pair_equal_spec|[]]. repeat split; simpl; lia.
    - exists 0, (fun _ => 0). intros play _ _. exists 0. repeat split; [intros n; now exists n|now exists O].
  Qed.

  Lemma lasts_if_it_prevails any s r start :
    side s = Controller -> controller_prevails g q any s r start (fun _ => 0) ->
    lasts any (sits s r) (cut g q any O (start O)).
  Proof.
    intros Side [Safety _].
    exists (fun v x => exists past, possible g q any s r start past /\ state_after s r past = v /\
                                    level g q any start past O = x).
    split; [now exists []|]. intros ? ? (past & P & <- & <-). destruct (Safety _ P) as (Safe & Ready & _).
    set (x := level g q any start past) in *. assert (Reads : reads g q any x x).
    { intros d c D C. destruct (Safe d D) as [? Top]. specialize (Top c C). simpl. lia. }
    destruct (Ready x Reads) as (Legal & Own & _), (moves s _ x) as [|[e p] more] eqn:M; [now destruct Own|].
    destruct (Legal e p) as [[E <-] Target]; [now left|]. split; [unfold within in E; simpl in *; lia|].
    split; [apply (Safe O (le_n 1))|]. exists ({| edge := e;  next := p;  amount _ := low g q O e |} :: past).
    split; [|easy]. do 2 (split; [easy|]). split; [exists x; rewrite M; split; [easy|now left]|].
    rewrite Side. refine (only_store _ _). cbn [edge amount]. rewrite no_range. lia.
  Qed.

  Lemma shuttle_is_finite : finite shuttle.
  Proof. exists [0; 1]. split; [easy|]. intros p _ e p' [<-|[<-|[]]] [[= _ <-]|[]]; simpl; auto. Qed.

  Lemma wins_iff : wins g q [0] <-> exists any, lasts any 0 (cut g q any O (credit g q any O)).
  Proof.
    split; intros [any W]; exists any.
    - destruct (W 0) as (s & r & Side & _ & _ & At & P); [now left|]. rewrite <- At.
      apply (lasts_if_it_prevails _ _ _ _ Side), P. intros d _. destruct (nth _ _ _); simpl; lia.
    - intros ? [<-|[]]. exists shuttle, 0. do 4 (split; [simpl; auto using shuttle_is_finite|]). intros start May.
      apply prevails_if_it_lasts. specialize (May O (le_n 1)). replace (start O) with (credit g q any O); [easy|].
      destruct (nth _ _ _) in May; cbn [spread g trip] in May; lia.
  Qed.

  Lemma wins_at_iff v x : v = 0 \/ v = 1 -> wins_at g q v x <-> exists any, lasts any v (cut g q any O (x O)).
  Proof.
    split; [intros (any & s & r & ? & _ & _ & <- & ?)|intros [any L]]; exists any; [now apply lasts_if_it_prevails|].
    exists shuttle, v. do 4 (split; [simpl; intuition auto using shuttle_is_finite|]). now apply prevails_if_it_lasts.
  Qed.
End Trip.

(* The trip lasts among the levels from [out] up at state 0, and from 0 up at state 1. *)
Ltac lasts_from out :=
  exists (fun v x => v = 0 /\ out <= x \/ v = 1 /\ 0 <= x); split;
  [|intros ? ? [[-> ?]|[-> ?]]]; unfold onward, cut, low, reweighted; cbn -[Z.add Z.min]; rewrite ?Z.div_1_r; try lia.
Ltac two_steps L := apply lasts_on in L as [? [? L]%lasts_on]; unfold onward, cut in *; cbn -[Z.add Z.min lasts] in *.

Lemma the_trip_takes_2 credit cap : wins (trip 2 false) (ask (Some credit) cap) [0] <->
  2 <= credit /\ match cap with Some c => 2 <= c | None => True end.
Proof.
  rewrite wins_iff. split; [intros [any L]; destruct cap; two_steps L; lia|].
  intros [? ?]. exists zeros. destruct cap; lasts_from 2.
Qed.

Example the_front_is_2 : holds (trip 2 false) [] (Front (ask None None) [0] [[2]]).
Proof.
  split.
  - intros [|x [|]] [[=] _]. rewrite (the_trip_takes_2 x None). split; [exists [2]; now repeat constructor|].
    intros (? & [<-|[]] & Above). now inversion Above.
  - intros ? [|x [|]] [<-|[]] [[=] _] Below (? & [<-|[]] & Above). inversion Below. inversion Above. f_equal. lia.
Qed.
Example the_front_is_not_3 : ~ holds (trip 2 false) [] (Front (ask None None) [0] [[3]]).
Proof.
  intros [Exact _]. destruct (proj1 (Exact [2] ltac:(now repeat constructor))) as (? & [<-|[]] & Above).
  - now apply (the_trip_takes_2 2 None).
  - inversion Above. lia.
Qed.

Example the_least_cap_is_2 : holds (trip 2 false) [] (LeastCap (ask (Some 9) None) [0] [O] 2).
Proof. intros c _. rewrite (the_trip_takes_2 9 (Some c)). lia. Qed.
Example the_least_cap_is_not_1 : ~ holds (trip 2 false) [] (LeastCap (ask (Some 9) None) [0] [O] 1).
Proof. intros Least. generalize (Least 1). rewrite (the_least_cap_is_2 1); lia. Qed.

Definition leaving_from (least v : Z) := if v =? 0 then Test 0 least (Leaf 0) (Leaf 1) else Leaf 1.

Example the_shield_leaves_from_2 : holds (trip 2 false) [] (Shield (ask None (Some 5)) (leaving_from 2)).
Proof.
  intros v x V X. assert (Two : v = 0 \/ v = 1) by (unfold within in V; simpl in V; lia).
  destruct (X O (le_n 1)) as [? _]. split.
  - intros Leaf. exists x. split; [|easy]. apply wins_at_iff; [easy|]. exists zeros. lasts_from 2.
    destruct Two as [-> | ->]; [|lia]. simpl in Leaf. destruct (Z.ltb_spec (x O) 2); lia.
  - intros (y & [any L]%wins_at_iff & Same); [|easy]. rewrite (Same O (le_n 1) eq_refl) in L.
    destruct Two as [-> | ->]; [|easy]. two_steps L. destruct (Z.ltb_spec (x O) 2); lia.
Qed.
Example a_shield_that_forbids_too_much_is_none :
  ~ holds (trip 2 false) [] (Shield (ask None (Some 5)) (leaving_from 3)).
Proof.
  intros Wrong. assert (X : under_caps (trip 2 false) (ask None (Some 5)) (fun _ => 2)).
  { refine (only_store _ _). split; [easy|now intros c [= <-]]. }
  now enough (leaf (leaving_from 3 0) (fun _ => 2) = 1) by discriminate; apply Wrong, the_shield_leaves_from_2.
Qed.

(* With a gain of 4, the two steps of the trip earn 1 on average. *)
Definition earning p r := {| credits := [None];  caps := [None];  means := [AtLeast p r] |}.

Example the_mean_payoff_reaches_1 : holds (trip 4 false) [] (Wins (earning 1 1) [0]).
Proof. apply wins_iff. exists {| any_credit _ := 3;  any_size _ := 0%N |}. lasts_from 3. Qed.
Example the_mean_payoff_misses_3_halves : ~ holds (trip 4 false) [] (Wins (earning 3 2) [0]).
Proof.
  intros [any L]%wins_iff. revert L.
  generalize (cut (trip 4 false) (earning 3 2) any O (credit (trip 4 false) (earning 3 2) any O)).
  intros x. induction x as [x IH] using (well_founded_ind (Z.lt_wf 0)). intros [_ [Left L]%lasts_on]%lasts_on.
  change (0 <= x + -7) in Left. apply (IH (x + -7 + 5)); [lia|exact L].
Qed.

Example a_refill_pays_for_the_trip : holds (trip 0 true) [] (Wins (ask (Some 2) (Some 2)) [0]).
Proof. apply wins_iff. exists zeros. lasts_from 2. Qed.
Example without_the_refill_the_second_trip_fails : ~ holds (trip 0 false) [] (Wins (ask (Some 2) (Some 2)) [0]).
Proof. now intros [any [_ [_ [_ [? _]%lasts_on]%lasts_on]%lasts_on]%lasts_on]%wins_iff. Qed.

(** * An opponent's strategy that lets the controller take its one loop *)

Definition looking_on := Table {|
  plays_for := Opponent;  places := 1;  state_at _ := 0;  first_places := [0];  tree_at _ := None;
  moves_at _ := [{| move_edge := 0;  move_head := 0;  move_case := 0 |}] |}.

Example the_opponent_wins_an_odd_loop :
  holds (loops 1 [(0, 0)] false 0) [looking_on] (Accepted (ask (Some 0) None) [0] 0 []).
Proof.
  eexists. do 2 (split; [easy|]). split; [intros v [<-|[]]; exists 0; simpl; auto|]. intros any r _ _. split.
  - intros past _ _ reading _. split; [now intros e p [[= <- _]|[]]|]. split; [easy|].
    intros _ e [E _]. exists 0. left. unfold within in E. simpl in *. f_equal. lia.
  - intros play _ (m & [Often _] & Even). now destruct (Often O) as (? & _ & <-).
Qed.
Example the_opponent_loses_an_even_loop :
  holds (loops 0 [(0, 0)] false 0) [looking_on] (Rejected (ask (Some 0) None) [0] 0).
Proof.
  eexists. do 2 (split; [easy|]). intros Wins. destruct (Wins zeros 0) as [_ Odd]; [now left..|].
  set (play (_ : nat) := {| edge := 0;  next := 0;  amount _ := 0 |}). apply (Odd play).
  - intros i. induction i as [|i IH]; [easy|]. split; [easy|]. split; [|split; [|now refine (only_store _ _)]].
    + refine (only_store _ _). split; [|easy]. clear. induction i; cbn in *; lia.
    + exists (fun _ => 0). split; [now intros [|[]]|now left].
  - exists 0. repeat split; [intros n; now exists n|now exists O].
Qed.

Example a_rule_that_reads_a_store_without_a_cap_is_not_rejected :
  ~ holds (battery 0) [rule] (Rejected (ask (Some 1) None) [0] 0).
Proof. intros (? & [= <-] & [Capped _] & _). now apply (Capped 0 _ O ltac:(easy) eq_refl); [left|]. Qed.
