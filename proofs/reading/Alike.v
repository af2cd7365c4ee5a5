(* An answer holds alike of games and controllers whose functions have the same values. The checker needs this because
   it looks up in arrays what Format.v looks up in lists, and Coq does not take such functions to be equal. *)
From Coq Require Import Morphisms_Prop.
From Megcert Require Export Spec.

Record same_game (g h : game) : Prop := {
  same_states : states g = states h;  same_starts : starts g = starts h;
  same_edges : edges g = edges h;  same_stores : stores g = stores h;
  same_owner : forall v, owner g v = owner h v;  same_priority : forall v, priority g v = priority h v;
  same_coin : forall v, coin g v = coin h v;
  same_source : forall e, source g e = source h e;  same_target : forall e, target g e = target h e;
  same_weight : forall d e, weight g d e = weight h d e;  same_refills : forall d e, refills g d e = refills h d e;
  same_ticks : forall d e, ticks g d e = ticks h d e;  same_per_round : forall d, per_round g d = per_round h d;
  same_grain : forall d, grain g d = grain h d;  same_overflows : forall d, overflows g d = overflows h d;
  same_error : forall d, error g d = error h d;  same_spread : forall d, spread g d = spread h d }.

Inductive same_controller : controller -> controller -> Prop :=
| same_walk prefix cycle : same_controller (Walk prefix cycle) (Walk prefix cycle)
| same_table t u : plays_for t = plays_for u -> places t = places u -> first_places t = first_places u ->
    (forall p, state_at t p = state_at u p) -> (forall p, moves_at t p = moves_at u p) ->
    (forall p, tree_at t p = tree_at u p) -> same_controller (Table t) (Table u).

Inductive same_answer : answer -> answer -> Prop :=
| equal_answer a : same_answer a a
| same_shield q won won' : (forall v, won v = won' v) -> same_answer (Shield q won) (Shield q won').

Lemma all_iff {A} (P Q : A -> Prop) : (forall a, P a <-> Q a) -> (forall a, P a) <-> (forall a, Q a).
Proof. apply all_iff_morphism. Qed.
Lemma ex_iff {A} (P Q : A -> Prop) : (forall a, P a <-> Q a) -> (exists a, P a) <-> (exists a, Q a).
Proof. apply ex_iff_morphism. Qed.
Lemma if_iff (A B C D : Prop) : (A <-> B) -> (C <-> D) -> (A -> C) <-> (B -> D).
Proof. tauto. Qed.
Lemma iff_iff (A B C D : Prop) : (A <-> B) -> (C <-> D) -> (A <-> C) <-> (B <-> D).
Proof. tauto. Qed.

(* [alike] descends through two statements of one shape, and leaves their differing atoms to the tactic [atom]. *)
Ltac alike atom :=
  lazymatch goal with
  | |- ?A <-> ?A => apply iff_refl
  | |- _ /\ _ <-> _ => apply and_iff_morphism; alike atom
  | |- _ \/ _ <-> _ => apply or_iff_morphism; alike atom
  | |- ~ _ <-> _ => apply not_iff_morphism; alike atom
  | |- (_ <-> _) <-> _ => apply iff_iff; alike atom
  | |- (?A -> ?B) <-> _ => apply if_iff; alike atom
  | |- (forall _, _) <-> _ => apply all_iff; intro; alike atom
  | |- (exists _, _) <-> _ => apply ex_iff; intro; alike atom
  | _ => atom
  end.

Section Alike.
  Variables (g h : game).
  Hypothesis Same : same_game g h.

  Ltac fields := let S := fresh in pose proof Same as S; destruct S;
    repeat match goal with E : context [_ g] |- _ => progress rewrite !E end.

  Lemma same_low q d e : low g q d e = low h q d e.
  Proof. unfold low, reweighted. now fields. Qed.
  Lemma same_high q d e : high g q d e = high h q d e.
  Proof. unfold high, reweighted. now fields. Qed.
  Lemma same_cap q any d : cap g q any d = cap h q any d.
  Proof. unfold cap. now fields. Qed.
  Lemma same_credit q any d : credit g q any d = credit h q any d.
  Proof. unfold credit. rewrite same_cap. now fields. Qed.
  Lemma same_level {P} q any x y (past : list (turn P)) d : x d = y d ->
    level g q any x past d = level h q any y past d.
  Proof. intros E. induction past; cbn [level]; unfold cut, refill; rewrite same_cap, ?E, ?IHpast; now fields. Qed.
  Lemma same_may_start q any x : may_start g q any x <-> may_start h q any x.
  Proof. unfold may_start. alike ltac:(rewrite ?same_credit; now fields). Qed.

  Section Strategies.
    Variables (who : player) (P : Type) (at_ at' : P -> Z) (first : list P) (go go' : P -> levels -> list (Z * P)).
    Hypotheses (Sits : forall p, at_ p = at' p) (Moves : forall p reading, go p reading = go' p reading).
    Let s := Build_strategy who P at_ first go.
    Let t := Build_strategy who P at' first go'.

    Section Plays.
      Variables (q : question) (any : choice) (root : P) (x y : levels).
      Hypothesis Start : forall d, x d = y d.

      Ltac atom := rewrite ?Sits, ?Moves, ?same_cap, ?same_low, ?same_high, ?(same_level _ _ x y) by easy; now fields.
      Ltac unfolded := unfold ready, even, fair, least_recurring, often, eventually, safe, reads, leaves, state_after;
        cbn [s t side place sits moves].

      Lemma same_possible past : possible g q any s root x past <-> possible h q any t root y past.
      Proof. induction past; [easy|]. cbn [possible]. unfolded. alike ltac:(assumption || atom). Qed.
      Lemma same_controller_prevails floor :
        controller_prevails g q any s root x floor <-> controller_prevails h q any t root y floor.
      Proof. unfold controller_prevails, endless. unfolded. alike ltac:(simple apply same_possible || atom). Qed.
      Lemma same_opponent_prevails : opponent_prevails g q any s root x <-> opponent_prevails h q any t root y.
      Proof. unfold opponent_prevails, endless. unfolded. alike ltac:(simple apply same_possible || atom). Qed.
    End Plays.

    Lemma same_wins_by q floor from :
      (rooted s from <-> rooted t from) /\ (wins_by g q s floor from <-> wins_by h q t floor from).
    Proof.
      unfold wins_by, rooted. split; [cbn; alike ltac:(now rewrite Sits)|].
      generalize same_controller_prevails same_opponent_prevails. intros C O.
      change (side s) with who. change (side t) with who. case who; cbn [s t place roots sits].
      - alike ltac:(simple apply same_may_start || (now rewrite Sits) || now apply C).
      - alike ltac:((now rewrite Sits) || apply O, same_credit).
    Qed.
  End Strategies.

  Lemma same_prevails q any s r x floor :
    controller_prevails g q any s r x floor <-> controller_prevails h q any s r x floor.
  Proof. destruct s. now apply same_controller_prevails. Qed.
  Lemma same_wins q from : wins g q from <-> wins h q from.
  Proof. unfold wins, wins_with. alike ltac:(simple apply same_may_start || apply same_prevails). Qed.

  Lemma same_strategy c c' q floor from : same_controller c c' ->
    (rooted (strategy_of g c) from <-> rooted (strategy_of h c') from) /\
    (wins_by g q (strategy_of g c) floor from <-> wins_by h q (strategy_of h c') floor from).
  Proof.
    intros [|t u Side _ Roots States Moves Trees]; cbn [strategy_of]; [apply same_wins_by; [intro; apply Same|easy]|].
    unfold table_strategy. rewrite Side, Roots. apply same_wins_by; [easy|]. intros. now rewrite Moves, Trees.
  Qed.

  Lemma same_can_judge c c' q : same_controller c c' -> can_judge g q c <-> can_judge h q c'.
  Proof.
    intros [|t u Side Places _ _ _ Trees]; [easy|]. cbn [can_judge]. rewrite Side, Places.
    alike ltac:(rewrite ?Trees; now fields).
  Qed.

  Theorem holds_alike cs cs' a a' :
    Forall2 same_controller cs cs' -> same_answer a a' -> holds g cs a -> holds h cs' a'.
  Proof.
    intros Controllers Answer. assert (Nth : forall n c, nth_error cs n = Some c ->
      exists c', nth_error cs' n = Some c' /\ same_controller c c').
    { induction Controllers; intros [|n] c; cbn; try easy; [intros [= <-]|]; eauto. }
    destruct Answer as [[]|q won won' Won]; cbn [holds].
    3,4: intros (c & (c' & N & C)%Nth & W); exists c';
      now rewrite <- (same_can_judge _ _ _ C), <- (proj2 (same_strategy _ _ _ _ _ C)),
                  <- ?(proj1 (same_strategy _ _ q (fun _ => 0) _ C)).
    all: match goal with |- ?A -> ?B => enough (A <-> B) by tauto end;
      unfold vector, with_cap, under_caps, still_won, wins_at; rewrite ?(same_stores _ _ Same), ?(same_states _ _ Same);
      alike ltac:(simple apply same_wins || simple apply same_prevails || now rewrite Won).
  Qed.
End Alike.
