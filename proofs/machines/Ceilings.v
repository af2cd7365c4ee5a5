(* An opponent's machine wins. The invariant: while the play lasts, each level is at most the ceiling of the node. *)
From Megcert Require Export Following.

Section Ceilings.
  Variables (g : game) (q : question) (G : graph) (ceiling : nat -> Z -> option Z).

  Definition ceiling_after d (s : step) := after (ceiling d (from s)) (least_amount g q d (via s)) (cap_of q d).
  Definition ceilings_inductive := forallb (fun s =>
    match to s with
    | Some v => all_stores g (fun d => at_most (ceiling_after d s) (ceiling d v))
    | None => negb (all_stores g (fun d => at_most (Some 0) (ceiling_after d s)))
    end) (steps G).
  Definition ceilings_start (credit : list (option Z)) (u : Z) :=
    all_stores g (fun d => at_most (after (nth d credit None) (Some 0) (cap_of q d)) (ceiling d u)).

  Variables (first : Z) (credits : list (option Z)) (layers : list layer) (any : choice).
  Hypotheses (Legal : legal g G) (Kept : ceilings_inductive = true) (First : within (nodes G) first)
             (Start : ceilings_start credits first = true) (Peel : peel_graph g q Opponent G layers = Ok tt).

  Let asked := with_credits q credits.
  Let start := credit g asked any.
  Let x {P} (past : list (turn P)) := level g asked any start past.
  Let invariant u (x : levels) := forall d, (d < stores g)%nat -> at_most (Some (x d)) (ceiling d u) = true.
  Let lowest {P} (t : turn P) := forall d, (d < stores g)%nat -> amount t d = low g q d (edge t).

  Lemma ceiling_starts P : safe g asked any (@x P []) -> invariant first (@x P []).
  Proof.
    intros Safe d D. generalize (proj2 (Safe d D)) (proj1 (all_stores_iff _ _) Start d D).
    unfold x, level, start, cut, credit, cap, cap_of. cbn [asked with_credits Spec.credits caps].
    destruct (overflows g d), (nth d (caps q) None), (nth d credits None), (ceiling d first); simpl;
      intros Top; try specialize (Top _ eq_refl); lia.
  Qed.

  (* After a turn that leaves safe levels, the step that it takes has a head, whose ceiling holds. *)
  Lemma ceiling_steps P (t : turn P) past s : In s (steps G) -> via s = edge t -> lowest t ->
    invariant (from s) (x past) -> safe g asked any (x (t :: past)) -> exists v, to s = Some v /\
      invariant v (x (t :: past)).
  Proof.
    intros Step Via Lowest I Safe.
    assert (Below : forall d, (d < stores g)%nat -> at_most (Some (x (t :: past) d)) (ceiling_after d s) = true).
    { intros d D. generalize (proj2 (Safe d D)) (I d D) (Lowest d D). unfold x. cbn [level].
      unfold ceiling_after, least_amount, cut, refill, cap, cap_of. rewrite Via. cbn [asked with_credits caps].
      destruct (overflows g d), (nth d (caps q) None), (refills _ _ _), (ceiling d (from s)); simpl;
        intros Top; try specialize (Top _ eq_refl); lia. }
    pose proof (proj1 (forallb_forall _ _) Kept s Step) as K. cbv beta in K. destruct (to s) as [v|].
    - exists v. split; [easy|]. intros d D. generalize (Below d D) (proj1 (all_stores_iff _ _) K d D).
      destruct (ceiling_after d s), (ceiling d v); cbn [at_most]; lia.
    - apply negb_true_iff, not_true_iff_false in K. destruct K. apply all_stores_iff. intros d D.
      generalize (Below d D) (proj1 (Safe d D)). destruct (ceiling_after d s); cbn [at_most]; lia.
  Qed.

  Lemma odd_is_not_even s root play m : least_recurring (fun i => priority g (state_after s root (past_of play i))) m ->
    parity_of m = Opponent -> ~ even g s root play.
  Proof.
    intros Least Odd (n & N & Even). unfold parity_of in Odd.
    now rewrite (least_recurring_unique _ _ _ Least N), Even in Odd.
  Qed.

  (** * A table that the graph follows prevails. *)

  Theorem ceilings_prevail t under : sane_table g t -> follows G t under g -> plays_for t = Opponent ->
    opponent_prevails g asked any (table_strategy t) (under first) start.
  Proof.
    intros Sane Follows Side. set (node := node_after G under first).
    set (good past := on_track G t under first past /\ invariant (node past) (x past)).
    assert (Lowest : forall past turn,
      possible g asked any (table_strategy t) (under first) start (turn :: past) -> lowest turn).
    { intros past turn (_ & _ & _ & A) d D%A. simpl in D. rewrite Side in D. apply Z.le_antisymm; apply D. }
    assert (Turn : forall past turn, good past ->
      possible g asked any (table_strategy t) (under first) start (turn :: past) ->
      safe g asked any (x (turn :: past)) -> takes G (table_strategy t) node past turn /\ good (turn :: past)).
    { intros past turn [T I] P Safe.
      destruct (track_turn G t under g first Legal Follows _ _ _ _ _ T P) as [Step|[Step T']];
        destruct (ceiling_steps _ turn past _ Step eq_refl (Lowest _ _ P) I Safe) as (v & [= <-] & I'). easy. }
    assert (Always : forall past, possible g asked any (table_strategy t) (under first) start past ->
      safe g asked any (x past) -> good past).
    { induction past as [|turn past IH]; intros P Safe; [split; [easy|now apply ceiling_starts]|].
      apply Turn; [apply IH; apply P|easy..]. }
    split; [intros past P Safe; apply (track_ready G t under g first Sane Follows); now apply Always|].
    intros play E. assert (Good : forall i, good (past_of play i)) by (intros i; apply Always; apply (E (S i))).
    destruct (graph_parity g asked Opponent G any (table_strategy t) (under first) start node play Legal)
      with (4 := Peel)
      as (m & Least & Odd).
    - intros _ i. split; [apply (E (S i))|apply (Lowest _ _ (E (S i)))].
    - intros i. apply Turn; [easy|apply (E (S i))|apply (E (S (S i)))].
    - intros i. apply (track_state G t under g first Follows), Good.
    - easy.
    - now apply (odd_is_not_even _ _ _ m).
  Qed.

  (** * No strategy of the controller wins. The play that refutes it takes its first move for which there is a step. *)

  Section Refuting.
    Variables (s : strategy) (root : place s).
    Hypotheses (Sane : sane_game g) (Terms : sane_terms g q) (Closed : closed g Opponent G) (Side : side s = Controller)
               (At : sits s root = state_of G first) (Wins : controller_prevails g asked any s root start (fun _ => 0)).

    Let step_for u e := find (fun step => via step =? e) (steps_from G u).
    Fixpoint node_against (past : list (turn (place s))) :=
      match past with
      | [] => first
      | t :: before => match step_for (node_against before) (edge t) with Some {| to := Some v |} => v | _ => -1 end
      end.
    Let pick past :=
      let m := match find (fun m => is_some (step_for (node_against past) (fst m)))
        (moves s (here s root past) (x past)) with
               | Some m => m
               | None => (0, root)
               end in
      {| edge := fst m;  next := snd m;  amount d := low g q d (fst m) |}.
    Let good past := possible g asked any s root start past /\ within (nodes G) (node_against past) /\
      state_of G (node_against past) = state_after s root past /\ invariant (node_against past) (x past).

    Lemma some_move_has_a_step past : good past ->
      exists m step, In m (moves s (here s root past) (x past)) /\ In step (steps_from G (node_against past)) /\
        via step = fst m.
    Proof.
      intros (P & U & State & _). destruct (proj1 Wins _ P) as (Safe & Ready & _).
      destruct (Ready _ (reads_exactly _ _ _ _ Sane Safe)) as (Moves & Own & Rival), (Closed _ U) as [Own' Rival'].
      rewrite State, Side in *. fold (x past) in *. destruct (owner g _).
      - destruct (moves _ _ _) as [|[e p] ?]; [now destruct Own|].
        destruct (Rival' ltac:(easy) e) as (step & ? & ?); [apply (Moves e p); now left|]. exists (e, p), step. simpl.
        auto.
      - destruct (steps_from _ _) as [|step ?] eqn:E; [now destruct Own'|].
        assert (In step (steps_from G (node_against past))) as [(_ & L & _)%Legal F]%in_steps_from
          by (rewrite E; now left).
        rewrite F, State in L. destruct (Rival ltac:(easy) _ L) as [p M]. exists (via step, p), step. simpl. auto.
    Qed.

    Lemma pick_goes_on past : good past -> takes G s node_against past (pick past) /\ good (pick past :: past).
    Proof.
      intros Good. destruct (some_move_has_a_step _ Good) as (m & step & M & I & Via).
      destruct Good as (P & U & State & Below).
      unfold pick. destruct (find _ _) as [[e p]|] eqn:F; cycle 1.
      { apply (find_none _ _ F) in M. unfold step_for in M.
        destruct (find (fun step => via step =? _) _) eqn:N in M; [easy|].
        apply (find_none _ _ N) in I. lia. }
      clear m step M I Via. apply find_some in F as [M Found]. cbn [fst snd] in *. set (t := {| edge := e |}).
      destruct (step_for _ e) as [[u e' head]|] eqn:Step; [|easy].
      destruct (find_some _ _ Step) as [[I From]%in_steps_from Via%Z.eqb_eq]. simpl in From, Via. subst u e'.
      destruct (Legal _ I) as (_ & [W _] & Head), (proj1 Wins _ P) as (Safe & _).
      assert (P' : possible g asked any s root start (t :: past)).
      { do 2 (split; [easy|]). split; [eauto using reads_exactly|]. intros d D. rewrite Side.
        split; [apply Z.le_refl|now apply (Terms d D)]. }
      destruct (ceiling_steps _ t past _ I eq_refl ltac:(easy) Below (proj1 (proj1 Wins _ P')))
        as (v & [= ->] & Below').
      unfold takes, good. cbn [node_against t edge]. rewrite Step. destruct (Head v eq_refl) as [V ->].
      do 3 (split; [easy|]). split; [|easy]. symmetry. apply (turn_is_legal _ _ _ _ _ _ _ Wins _ _ P').
    Qed.

    Lemma refuted : gadgetless g -> False.
    Proof.
      intros Gadgetless. assert (Good : forall i, good (past_of (play_of pick) i)).
      { intros i. rewrite past_of_play_of. induction i; [|now apply pick_goes_on].
        do 3 (split; [easy|]). now apply ceiling_starts, (proj1 Wins []). }
      assert (E : endless g asked any s root start (play_of pick)) by (intros i; apply Good).
      destruct (graph_parity g asked Opponent G any s root start node_against (play_of pick) Legal) with (4 := Peel)
        as (m & Least & Odd).
      - intros _ i. split; [apply (E (S i))|easy].
      - intros i. specialize (Good i). rewrite past_of_play_of in *. now apply pick_goes_on.
      - intros i. apply Good.
      - easy.
      - unfold parity_of in Odd. now rewrite (gadgetless_even _ _ _ _ _ _ _ Wins _ _ Sane Gadgetless E Least) in Odd.
    Qed.
  End Refuting.

  Theorem ceilings_win : sane_game g -> sane_terms g q -> gadgetless g -> closed g Opponent G ->
    ~ wins_with g asked any (state_of G first).
  Proof.
    intros Sane Terms Gadgetless Closed (s & root & Side & _ & _ & At & Wins).
    apply (refuted s root); auto. now apply Wins, may_start_least.
  Qed.
End Ceilings.
