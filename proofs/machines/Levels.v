(* A controller's machine wins. The invariant: each level is at least the bound of the node, and in a store that
   overflows it leaves the node's room under the cap. *)
From Megcert Require Export Following.

Section Levels.
  Variables (g : game) (q : question) (G : graph) (bound room : nat -> Z -> Z) (floor : list Z).

  Definition levels_fit := all_stores g (fun d => forallb (fun u => let b := bound d u in
    (0 <=? b) && (nth d floor 0 <=? b) && at_most (Some b) (cap_of q d)) (upto (nodes G))).
  Definition levels_inductive := forallb (fun s =>
    match to s with
    | Some v => all_stores g (fun d => at_most (Some (bound d v - bound d (from s))) (least_amount g q d (via s)))
    | None => false
    end) (steps G).
  Definition rooms_inductive := all_stores g (fun d => negb (overflows g d) ||
    is_some (cap_of q d) && forallb (fun u => 0 <=? room d u) (upto (nodes G)) &&
    forallb (fun s => match to s with
                      | Some v => at_most (most_amount g q d (via s)) (Some (room d (from s) - room d v))
                      | None => false
                      end) (steps G)).
  Definition levels_start (credit : list (option Z)) (u : Z) := all_stores g (fun d =>
    at_most (Some (bound d u)) (nth d credit None) &&
    (negb (overflows g d) ||
     at_most (Some (match nth d credit None with Some c => c + spread g d | None => bound d u end + room d u))
       (cap_of q d))).

  Variables (t : table) (under : Z -> Z) (first : Z) (credit : list (option Z)) (layers : list layer).
  Hypotheses (Sane : sane_table g t) (Legal : legal g G) (Follows : follows G t under g) (Side :
    plays_for t = Controller)
             (Fit : levels_fit = true) (Kept : levels_inductive = true) (Rooms : rooms_inductive = true)
             (First : within (nodes G) first) (Start : levels_start credit first = true)
             (Peel : peel_graph g q Controller G layers = Ok tt).

  Let asked := with_credits q credit.
  (* A refill that no cap stops is taken to be as large as every bound. *)
  Let plenty d := fold_right (fun u n => N.max (Z.to_N (bound d u)) n) 0%N (upto (nodes G)).
  Let any := {| any_credit d := bound d first;  any_size := plenty |}.
  Let invariant u (x : levels) := forall d, (d < stores g)%nat ->
    bound d u <= x d /\ forall c, cap_of q d = Some c -> x d + (if overflows g d then room d u else 0) <= c.

  Lemma fit_at d u : (d < stores g)%nat -> within (nodes G) u ->
    0 <= bound d u <= Z.of_N (plenty d) /\ nth d floor 0 <= bound d u /\
      at_most (Some (bound d u)) (cap_of q d) = true /\
    (overflows g d = true -> is_some (cap_of q d) = true /\ 0 <= room d u).
  Proof.
    intros D U. pose proof (proj1 (all_upto _ _) (proj1 (all_stores_iff _ _) Fit d D) u U) as F. cbv beta zeta in F.
    rewrite !andb_true_iff, !Z.leb_le in F. destruct F as [[Natural Floor] Top].
    assert (bound d u <= Z.of_N (plenty d)).
    { clear - U. unfold plenty. apply in_upto in U. induction (upto _); [easy|]. simpl. destruct U as [->|?%IHl]; lia. }
    do 3 (split; [easy|]). intros O. pose proof (proj1 (all_stores_iff _ _) Rooms d D) as R. cbv beta in R.
    rewrite O in R.
    apply andb_prop in R as [[? R]%andb_prop _]. rewrite all_upto in R. split; [easy|now apply Z.leb_le, R].
  Qed.

  Lemma invariant_starts start : may_start g asked any start -> invariant first (level (P := Z) g asked any start []).
  Proof.
    intros May d D. generalize (May d D) (proj1 (all_stores_iff _ _) Start d D) (fit_at d first D First).
    clear. unfold level, cut, Spec.credit, cap, cap_of. cbn [asked with_credits credits caps any any_credit].
    destruct (overflows g d), (nth d (caps q) None), (nth d credit None); cbn [at_most is_some negb orb andb];
      rewrite ?andb_true_iff, ?Z.leb_le; intros; (split; [|intros ? [= <-]]); lia.
  Qed.

  Lemma invariant_safe u x : within (nodes G) u -> invariant u x ->
    safe g asked any x /\ forall d, (d < stores g)%nat -> nth d floor 0 <= x d.
  Proof.
    intros U I. split; intros d D; destruct (I d D) as [Low Top]; destruct (fit_at d u D U) as (? & ? & _ & F);
      [|eapply Z.le_trans; eauto]. split; [now transitivity (bound d u)|]. revert Top F. clear. unfold cap, cap_of.
      cbn [asked with_credits caps].
    destruct (nth d (caps q) None), (overflows g d); cbn [is_some]; intros Top F c [= <-];
      try specialize (Top _ eq_refl); lia.
  Qed.

  Lemma invariant_steps u v (turn : turn Z) start past : In {| from := u; via := edge turn; to := Some v |} (steps G) ->
    (forall d, (d < stores g)%nat -> low g q d (edge turn) <= amount turn d <= high g q d (edge turn)) ->
    invariant u (level g asked any start past) -> invariant v (level g asked any start (turn :: past)).
  Proof.
    intros Step Amounts I d D. destruct (I d D) as [Low Top], (Legal _ Step) as (U & _ & V).
    destruct (V v eq_refl) as [V' _].
    pose proof (proj1 (all_stores_iff _ _) (proj1 (forallb_forall _ _) Kept _ Step) d D) as K.
    assert (R : overflows g d = true -> at_most (most_amount g q d (edge turn)) (Some (room d u - room d v)) = true).
    { intros O. pose proof (proj1 (all_stores_iff _ _) Rooms d D) as R. cbv beta in R. rewrite O in R.
      apply andb_prop in R as [_ R]. apply (proj1 (forallb_forall _ _) R _ Step). }
    generalize (Amounts d D) (fit_at d u D U) (fit_at d v D V'). revert Low Top K R. clear.
    cbn [level from via]. unfold cut, refill, cap, least_amount, most_amount, cap_of.
    cbn [asked with_credits caps any any_size].
    destruct (nth d (caps q) None), (overflows g d), (refills g d (edge turn)); cbn [at_most is_some];
      intros Low Top; try specialize (Top _ eq_refl); rewrite ?Z.leb_le; intros; (split; [|intros ? [= <-]]); lia.
  Qed.

  Theorem levels_prevail : exists any, forall start, may_start g asked any start ->
    controller_prevails g asked any (table_strategy t) (under first) start (fun d => nth d floor 0).
  Proof.
    exists any. intros start May. set (node := node_after G under first).
    assert (Turn : forall past turn, on_track G t under first past ->
      possible g asked any (table_strategy t) (under first) start (turn :: past) ->
      takes G (table_strategy t) node past turn /\ on_track G t under first (turn :: past)).
    { intros past turn T P. destruct (track_turn G t under g first Legal Follows _ _ _ _ _ T P) as [Step|]; [|easy].
      now apply (proj1 (forallb_forall _ _) Kept) in Step. }
    assert (Always : forall past, possible g asked any (table_strategy t) (under first) start past ->
      on_track G t under first past /\ invariant (node past) (level g asked any start past)).
    { induction past as [|turn past IH]; intros P; [split; [easy|now apply invariant_starts]|].
      destruct (IH (proj1 P)) as [T I], (Turn _ _ T P) as [Step T']. split; [easy|].
      apply (invariant_steps (node past)); [easy| |easy]. destruct P as (_ & _ & _ & A). simpl in A.
      now rewrite Side in A. }
    split.
    - intros past [T I]%Always. destruct (invariant_safe _ _ (proj1 T) I). eauto using track_ready.
    - exists (nodes G), node. intros play E Fair.
      destruct (graph_parity g asked Controller G any (table_strategy t) (under first) start node play Legal)
        with (4 := Peel)
        as (m & Least & Even); [easy|..].
      + intros i. apply Turn; [apply Always, E|apply (E (S i))].
      + intros i. apply (track_state G t under g first Follows), Always, E.
      + easy.
      + exists m. split; [easy|]. unfold parity_of in Even. now destruct (Z.even m).
  Qed.
End Levels.
