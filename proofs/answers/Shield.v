(* The answer `shield`: each state has a tree whose leaves are 1 exactly where the controller wins. *)
From Megcert Require Import Known Onwards.

Section Shield.
  Variables (c : context) (known : knowledge) (q : question).
  Local Notation g := (the_game c).

  Definition spills := all_stores g (fun d => negb (overflows g d)).
  Definition granting (credit : nat -> option Z) :=
    with_credits q (tabulate (stores g) (fun d => if is_rate q d then None else credit d)).

  (* Unless overflow loses, more is never worse, so one corner decides a whole box. *)
  Definition is_decided (v : Z) (found : Z * box) :=
    let (case, b) := found in
    if spills then
      if case =? 1 then is_won known (granting (fun d => Some (fst (span_at b d)))) v
      else is_lost known (granting (fun d => snd (span_at b d))) v
    else knows known (with_credits q []) v (fun f =>
      match f with Region who w covers => (w =? v) && eqb (same_player who Controller) (case =? 1) && covers b | _ =>
        false end).

  Definition check_shield (won : Z -> tree) (hint : json) :=
    need (spills || all_stores g (fun d => negb (is_rate q d))) "overflow: with it, a shield has no mean payoff";;
    let whole := tabulate (stores g) (fun d => (0, cap_of q d)) in
    need (forallb (fun v => forallb (is_decided v) (met (stores g) every (won v) whole)) (upto (states g)))
      "covering or region: no part shows who wins a leaf of the shield".

  Hypotheses (Sane : sane c) (Truthful : truthful c known).

  Lemma wins_at_alike v x y : (forall d, (d < stores g)%nat -> y d = x d) -> wins_at g q v y -> wins_at g q v x.
  Proof.
    intros Same (any & s & r & ? & ? & ? & ? & Wins). exists any, s, r. do 4 (split; [easy|]).
    apply (prevails_onwards g q any s r y _ [] x Wins I). intros d D. simpl. now rewrite Same.
  Qed.

  Lemma more_is_easier (less more : nat -> option Z) : spills = true ->
    (forall d, (d < stores g)%nat -> at_most (less d) (more d) = true) ->
    easier g (with_credits q (tabulate (stores g) less)) (with_credits q (tabulate (stores g) more)).
  Proof.
    intros Spills More. split; [easy|]. intros d D. split; [unfold cap_of; simpl; destruct (nth _ _ _); simpl; lia|].
    rewrite (proj1 (negb_true_iff _) (proj1 (all_stores_iff _ _) Spills d D)). unfold credit_of. simpl.
    rewrite !nth_tabulate; auto.
  Qed.

  Lemma corner_wins v x (least : levels) : spills = true -> (forall d, (d < stores g)%nat -> least d <= x d) ->
    wins g (granting (fun d => Some (least d))) [v] -> still_won g q v x.
  Proof.
    intros Spills Above Wins. apply (easier_wins c _ (granting (fun d => Some (x d)))) in Wins as [any Wins]; [|easy|].
    2: { apply more_is_easier; [easy|]. intros d D%Above. destruct (is_rate q d); simpl; lia. }
    destruct (Wins v) as (s & r & ? & ? & ? & ? & P); [now left|].
    exists (credit g (granting (fun d => Some (x d))) any). split.
    - exists any, s, r. do 4 (split; [easy|]). apply (P _ (may_start_least _ _ _ (game_sane c Sane))).
    - intros d D Level. unfold credit. simpl. now rewrite nth_tabulate, Level.
  Qed.

  Lemma corner_is_won v x most : spills = true ->
    (forall d, (d < stores g)%nat -> at_most (Some (x d)) (most d) = true) ->
    still_won g q v x -> wins g (granting most) [v].
  Proof.
    intros Spills Below (y & (any & s & r & Side & Finite & Root & <- & Wins) & Same).
    set (exact := with_credits q (tabulate (stores g) (fun d => Some (y d)))). exists (eased g exact any).
    intros ? [<-|[]].
    exists (shadowing g exact any s r). eexists. split; [easy|]. split; [now apply shadowing_finite|].
    split; [now left|].
    split; [easy|]. intros start May. apply shadowing_prevails; auto using game_sane, refills_sane.
    - apply more_is_easier; [easy|]. intros d D. specialize (Same d D). destruct (is_rate q d); [easy|].
      rewrite Same; auto.
    - apply (prevails_onwards g q any s r y _ [] _ Wins I). intros d D. unfold credit. simpl.
      now rewrite (proj1 (negb_true_iff _) (proj1 (all_stores_iff _ _) Spills d D)), nth_tabulate.
  Qed.

  Theorem check_shield_sound won hint u : check_shield won hint = Ok u -> holds g (controllers c) (Shield q won).
  Proof.
    intros H v x V X. obtain H as Rates. apply need_ok in H. apply (proj1 (all_upto _ _) H) in V. clear H.
    destruct (met_finds (stores g) every (won v) (tabulate (stores g) (fun d => (0, cap_of q d))) x)
      as (b & I & B%fits_every).
    { apply fits_every. intros d D. rewrite span_tabulate by easy. destruct (X d D) as [? Top]. split; [easy|].
      unfold cap_of. simpl. destruct (nth _ _ _); [now apply Z.leb_le, Top|easy]. }
    apply (proj1 (forallb_forall _ _) V) in I. clear V. unfold is_decided in I. rewrite <- Z.eqb_eq.
    destruct spills eqn:Spills.
    - destruct (_ =? 1); apply (knows_sound c _ Truthful) in I as ([] & F & T); try easy; apply Z.eqb_eq in F as ->.
      + split; [intros _|easy]. apply (corner_wins v x (fun d => fst (span_at b d))); [easy|apply B|].
        destruct T as [any T]. exists any. now intros ? [<-|[]].
      + split; [easy|]. intros [any Wins]%(corner_is_won v x (fun d => snd (span_at b d))); [|easy|apply B].
        destruct (T any). apply Wins. now left.
    - apply (knows_sound c _ Truthful) in I as ([| | | | |who w covers] & F & T); try easy.
      apply andb_prop in F as [[->%Z.eqb_eq <-%eqb_prop]%andb_prop Covers]. specialize (T b x Covers B).
      destruct who; (split; [|easy]) || (split; [easy|]); [now exists x|]. intros (y & Wins & Same). destruct T.
      apply (wins_at_alike v x y); [|easy]. intros d D.
      now apply Same, negb_true_iff, (proj1 (all_stores_iff _ _) Rates).
  Qed.
End Shield.
