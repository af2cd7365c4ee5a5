(* What a shield is for. Whoever takes only edges that it allows never runs out, and always has such an edge. *)
From Megcert Require Import Onwards.

Section Allowed.
  Variables (g : game) (q : question) (won : Z -> tree).

  (* The levels after an edge with the amounts [w]. A shield keeps no count of a store with a mean payoff. *)
  Definition levels_after any (x : levels) (e : Z) (w : levels) : levels := fun d =>
    if is_rate q d then 0 else cut g q any d (x d + if refills g d e then refill g q any d else w d).
  Definition amounts_of (e : Z) (w : levels) := forall d, (d < stores g)%nat -> low g q d e <= w d <= high g q d e.

  Definition is_listed (v : Z) (x : levels) := under_caps g q x /\ leaf (won v) x = 1.
  (* Whatever the amounts, the edge leads to levels that the shield lists. [any] sizes a refill that no cap stops. *)
  Definition allows (x : levels) (e : Z) :=
    exists any, forall w, amounts_of e w -> is_listed (target g e) (levels_after any x e w).

  Hypotheses (Sane : sane_game g) (Holds : holds g [] (Shield q won)).

  Lemma listed_iff e y : within (edges g) e -> is_listed (target g e) y <-> under_caps g q y /\
    still_won g q (target g e) y.
  Proof. intros E%Sane. split; intros [Y W]; (split; [easy|]); now apply (Holds _ _ (proj2 E) Y). Qed.

  Theorem allowed_exactly_if_won x e : within (edges g) e ->
    allows x e <-> exists any, forall w, amounts_of e w ->
      let y := levels_after any x e w in under_caps g q y /\ still_won g q (target g e) y.
  Proof. intros E. split; intros [any H]; exists any; intros w W; now apply listed_iff, H. Qed.

  Theorem some_edge_is_allowed v x : within (states g) v -> is_listed v x ->
    match owner g v with
    | Controller => exists e, leaves g v e /\ allows x e
    | Opponent => forall e, leaves g v e -> allows x e
    end.
  Proof.
    intros V [X Leaf]. apply (Holds v x V X) in Leaf as (y & (any & s & r & Side & Finite & Root & <- & Wins) & Same).
    destruct (proj1 Wins [] I) as (Safe & Ready & _). pose proof (reads_exactly _ _ _ _ Sane Safe) as Reads.
    destruct (Ready _ Reads) as (Legal & Own & Rival). rewrite Side in *. unfold state_after in *. cbn [here] in *.
    assert (Allows : forall e p, In (e, p) (moves s r (level g q any y (@nil (turn (place s))))) -> allows x e).
    { intros e p M. destruct (Legal e p M) as [[E _] Target]. apply allowed_exactly_if_won; [easy|]. exists any.
      intros w W.
      set (past := [{| edge := e; next := p; amount := w |}]). assert (P : possible g q any s r y past).
      { do 2 (split; [easy|]). split; [eauto|]. now rewrite Side. }
      assert (Agree : forall d, (d < stores g)%nat -> is_rate q d = false ->
        level g q any y past d = levels_after any x e w d).
      { intros d D Level. unfold levels_after. simpl. rewrite Level, Same by easy. do 2 f_equal.
        destruct (X d D) as [_ Top].
        unfold cut, cap. destruct (nth d (caps q) None), (overflows g d); try specialize (Top _ eq_refl); lia. }
      split; [|eexists; split; [rewrite <- Target; now apply (wins_onwards g q any s r y past)|easy]].
      intros d D. destruct (X d D) as [? Top], (proj1 (proj1 Wins _ P) d D) as [? Top'].
      destruct (is_rate q d) eqn:Rate.
      - unfold levels_after. rewrite Rate. split; [easy|]. intros c ?%Top. lia.
      - rewrite <- Agree by easy. split; [easy|]. intros c C. apply Top'. unfold cap. now rewrite C. }
    destruct (owner g _).
    - destruct (moves s r _) as [|[e p] ?]; [now destruct Own|]. exists e.
      split; [apply (Legal e p)|apply (Allows e p)]; now left.
    - intros e [p M]%Rival; [eauto|easy].
  Qed.
End Allowed.
