(* An opponent's machine wins. The invariant: while the play lasts, each level is at most the ceiling of the node. *)
From Megcert Require Export Following Spoilers.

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
  Lemma ceiling_steps (before y : levels) s : In s (steps G) -> invariant (from s) before -> safe g asked any y ->
    (forall d, (d < stores g)%nat ->
       y d = cut g asked any d (before d + if refills g d (via s) then refill g asked any d else low g q d (via s))) ->
    exists v, to s = Some v /\ invariant v y.
  Proof.
    intros Step I Safe Y.
    assert (Below : forall d, (d < stores g)%nat -> at_most (Some (y d)) (ceiling_after d s) = true).
    { intros d D. generalize (proj2 (Safe d D)) (I d D). rewrite (Y d D).
      unfold ceiling_after, least_amount, cut, refill, cap, cap_of. cbn [asked with_credits caps].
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
    { intros past turn [T I] P Safe. assert (Y := fun d D => f_equal (fun w =>
        cut g asked any d (x past d + if refills g d (edge turn) then refill g asked any d else w)) (Lowest _ _ P d D)).
      destruct (track_turn G t under g first Legal Follows _ _ _ _ _ T P) as [Step|[Step T']];
        destruct (ceiling_steps _ _ _ Step I Safe Y) as (v & [= <-] & I'). easy. }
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

  (** * The graph is a spoiler. Of several steps for one edge, it takes the first. *)

  Let step_for u e := find (fun step => via step =? e) (steps_from G u).
  Let o := {|
    stands a := state_of G (fst a);  keeps a := within (nodes G) (fst a) /\ invariant (fst a) (snd a);
    permits a := map via (steps_from G (fst a));  picks _ e d := low g q d e;
    goes a e := match step_for (fst a) e with Some {| to := Some v |} => v | _ => -1 end |}.

  Lemma step_is_taken a e : keeps o a -> In e (permits o a) ->
    let b := advance g asked any o a e in
    leaves g (stands o a) e /\
    (safe g asked any (snd b) ->
     In {| from := fst a; via := e; to := Some (fst b) |} (steps G) /\ invariant (fst b) (snd b)).
  Proof.
    intros [_ Below] (some & <- & Some)%in_map_iff. cbn [advance fst goes o].
    destruct (step_for _ _) as [[u e head]|] eqn:Step; [|apply (find_none _ _ Step) in Some; lia].
    destruct (find_some _ _ Step) as [[I From]%in_steps_from Via%Z.eqb_eq]. simpl in From, Via. subst u e.
    split; [apply (Legal _ I)|]. intros Safe.
    now destruct (ceiling_steps _ _ _ I Below Safe (fun _ _ => eq_refl)) as (v & [= ->] & ?).
  Qed.

  Theorem ceilings_spoil : sane_terms g q -> closed g Opponent G -> spoiled g asked any (state_of G first) start.
  Proof.
    intros Terms Closed Safe. exists o, first. split; [split|now split; [split; [|apply (ceiling_starts unit)]|]].
    - intros a [[[Own Rival]%Closed _] _]. split; [now intros ?%Own ?%map_eq_nil|].
      intros O e (step & ? & <-)%(Rival O). exists (via step). simpl. auto using in_map.
    - intros a e [Keeps _] [Leaves Step]%(step_is_taken _ _ Keeps). split; [easy|].
      split; [intros d D; split; [apply Z.le_refl|apply (Terms d D), Leaves]|].
      intros [(_ & _ & Head)%Legal ?]%Step. now destruct (Head _ eq_refl).
    - intros run Leads.
      apply (peel_along _ _ _ _ _ (fun i => fst (run i)) (fun _ => -1) (fun i => snd (run i)) Peel).
      + intros i. unfold links_of.
        destruct (Leads i) as ([Keeps Now] & e & Permits & Next), (Leads (S i)) as [[_ Then] _].
        rewrite Next in *. destruct (proj2 (step_is_taken _ _ Keeps Permits) Then) as [Step _]. eexists.
        split; [rewrite flat_map'_eq; apply in_flat_map; eexists; split; [exact Step|now left]|].
        do 3 (split; [easy|]). intros d r R. destruct (link_rises g asked any 0 e 0 d r R) as [D Rise].
        split; [now apply Now|apply Rise].
      + unfold links_of. rewrite flat_map'_eq. intros k (step & _ & K)%in_flat_map Often.
        destruct (to step); [|easy]. destruct K as [<-|[]]. now apply (often_mono _ _ Often).
  Qed.
End Ceilings.
