(* A walk wins if the opponent has no choice on it, its cycle's least priority is even, and it keeps its levels.

   The invariant: the edges that remain lead to the start of the cycle, and from each level they can be taken and leave
   at least its [base], from which the cycle can be taken and loses nothing. *)
From Megcert Require Export Strategies Stretches.

Fixpoint tails (l : list Z) := l :: match l with [] => [] | _ :: rest => tails rest end.
Lemma in_tails l m : In m (tails l) <-> exists front, l = front ++ m.
Proof.
  split.
  - induction l as [|e l IH]; intros [<-|I]; try easy; try now exists []. destruct (IH I) as [front ->].
    now exists (e :: front).
  - intros [front ->]. induction front; [destruct m; now left|now right].
Qed.

Section Walking.
  Variables (c : context) (q : question) (prefix cycle : stretches).
  Local Notation g := (the_game c).

  Fixpoint path (v : Z) (l : list Z) (goal : Z) :=
    match l with
    | [] => v =? goal
    | e :: rest =>
        inside (edges g) e && (source g e =? v) &&
          (same_player (owner g v) Controller || forallb (Z.eqb e) (leaving c v)) &&
        path (target g e) rest goal
    end.
  (* Where the stretches end, if they join, and those that repeat close. *)
  Fixpoint stretches_end (v : Z) (l : stretches) :=
    match l with
    | [] => Some v
    | (es, times) :: rest =>
        let goal := fold_left (fun _ e => target g e) es v in
        if path v es goal && (0 <? times) && ((times =? 1) || (goal =? v)) then stretches_end goal rest else None
    end.

  Lemma path_app l m w goal : forall v, path v l w = true -> path w m goal = true -> path v (l ++ m) goal = true.
  Proof. induction l; simpl; [now intros v ->%Z.eqb_eq|]. intros v [-> ?]%andb_prop ?. now apply IHl. Qed.

  Lemma stretches_path l : forall v goal, stretches_end v l = Some goal ->
    path v (unrolled l) goal = true /\ forall e, In e (unrolled l) <-> In e (flat_map fst l).
  Proof.
    induction l as [|[es times] l IH]; simpl; intros v goal H; [injection H as <-; now rewrite Z.eqb_refl|].
    set (w := fold_left _ _ _) in H. destruct (_ && _) eqn:E; [|easy]. apply IH in H as [Rest Same].
    apply andb_prop in E as [[P T]%andb_prop Closes]. split.
    - apply (path_app _ _ w); [|easy].
      apply orb_prop in Closes as [->%Z.eqb_eq|W%Z.eqb_eq]; [simpl; now rewrite app_nil_r|].
      rewrite W in *. induction (Z.to_nat times); [apply Z.eqb_refl|now apply (path_app _ _ v)].
    - intros e. rewrite !in_app_iff, Same, in_concat. apply or_iff_compat_r.
      split; [now intros (? & ->%repeat_spec & ?)|].
      exists es. destruct (Z.to_nat times) eqn:N; [lia|]. simpl. auto.
  Qed.

  (* Without a cap, a store is checked under the cap [plenty], which is also the amount of a refill and of "any"
     credit. *)
  Variable plenty : nat -> N.
  Let any := {| any_credit d := Z.of_N (plenty d);  any_size := plenty |}.
  Let top d := refill g q any d.
  Let gains d e := if refills g d e then top d else low g q d e.

  Definition keeps_level d :=
    let follow l x := match x with Some x => through (gains d) (top d) l x | None => None end in
    let base := follow cycle (follow prefix (Some (Z.min (credit g q any d) (top d)))) in
    negb (overflows g d) && is_some (follow cycle base) && at_most base (follow cycle base).
  Definition cycle_is_even :=
    let seen := map' (fun e => priority g (source g e)) (flat_map' fst cycle) in
    negb (is_empty seen) && Z.even (fold_left Z.min seen (hd 0 seen)).

  Variables (first turning : Z).
  Hypotheses (Sane : sane c) (Prefix : stretches_end first prefix = Some turning) (Cycle :
    stretches_end turning cycle = Some turning)
             (Levels : all_stores g keeps_level = true) (Even : cycle_is_even = true).

  Let s := walk_strategy g prefix cycle.
  Let loop := unrolled cycle.
  Let root : place s := unrolled prefix ++ loop.
  Let following (rest : list Z) := match rest with [] => loop | _ => rest end.

  Lemma least_on_cycle : exists e, In e loop /\ Z.even (priority g (source g e)) = true /\
    forall e', In e' loop -> priority g (source g e) <= priority g (source g e').
  Proof.
    assert (Least : forall l x, In (fold_left Z.min l x) (x :: l) /\ forall y, In y (x :: l) ->
      fold_left Z.min l x <= y).
    { induction l as [|a l IH]; intros x; [simpl; intuition lia|]. destruct (IH (Z.min x a)) as [I L]. simpl in *.
      split.
      - destruct I as [I|]; [|auto]. destruct (Z.min_dec x a); [left|right; left]; congruence.
      - intros y [<-|[<-|?]]; auto; specialize (L _ (or_introl eq_refl)); lia. }
    unfold cycle_is_even in Even. rewrite map'_eq, flat_map'_eq in Even. set (seen := map _ _) in Even.
    apply andb_prop in Even as [Some E]. destruct (Least seen (hd 0 seen)) as [I L].
    assert (In (fold_left Z.min seen (hd 0 seen)) seen) as (e & P & I')%in_map_iff.
    { destruct I as [<-|]; [|easy]. destruct seen; [easy|now left]. }
    exists e. rewrite P. split; [now apply (stretches_path _ _ _ Cycle)|]. split; [easy|].
    intros e' I''%(stretches_path _ _ _ Cycle). apply L. right. now apply (in_map (fun e => priority g (source g e))).
  Qed.

  Let on_walk (p : list Z) := p <> [] /\ path (source g (hd 0 p)) p turning = true.

  Lemma path_on_walk v p : p <> [] -> path v p turning = true -> on_walk p /\ source g (hd 0 p) = v.
  Proof. destruct p as [|e p]; [easy|]. intros _ P. assert (source g e = v) as <- by (simpl in P; lia). easy. Qed.
  Lemma loop_on_walk : on_walk loop /\ source g (hd 0 loop) = turning.
  Proof.
    apply path_on_walk; [|apply (stretches_path _ _ _ Cycle)]. destruct least_on_cycle as (e & I & _).
    now destruct loop.
  Qed.
  Lemma root_on_walk : on_walk root /\ source g (hd 0 root) = first.
  Proof.
    apply path_on_walk; [intros [_ E]%app_eq_nil; now apply loop_on_walk in E|].
    apply (path_app _ _ turning); [apply (stretches_path _ _ _ Prefix)|apply (stretches_path _ _ _ Cycle)].
  Qed.
  Lemma next_on_walk e rest : on_walk (e :: rest) -> on_walk (following rest) /\
    source g (hd 0 (following rest)) = target g e.
  Proof.
    intros [_ [_ P]%andb_prop]. destruct rest; [apply Z.eqb_eq in P as ->; apply loop_on_walk|now apply path_on_walk].
  Qed.
  Lemma moves_eq e rest reading : moves s (e :: rest) reading = [(e, following rest)].
  Proof. now destruct rest. Qed.

  Variable start : levels.
  Hypothesis May : may_start g q any start.

  Lemma turn_of t past : possible g q any s root start (t :: past) ->
    exists rest, here s root past = edge t :: rest /\ next t = following rest.
  Proof.
    intros (_ & _ & (r & _ & M) & _). destruct (here s root past) as [|e rest]; [easy|]. rewrite moves_eq in M.
    destruct M as [[<- <-]%pair_equal_spec|[]]. eauto.
  Qed.

  Lemma stays_on_walk past : possible g q any s root start past -> on_walk (here s root past).
  Proof.
    induction past as [|t past IH]; intros P; [apply root_on_walk|]. destruct (turn_of _ _ P) as (rest & Here & Next).
    cbn [here]. rewrite Next. apply (next_on_walk (edge t)). rewrite <- Here. apply IH, P.
  Qed.

  Lemma level_kept d : (d < stores g)%nat -> overflows g d = false /\ exists base, forall past,
    possible g q any s root start past -> exists x, x <= level g q any start past d /\
      survives (gains d) (top d) (here s root past) x = true /\ base <= lap (gains d) (top d) (here s root past) x.
  Proof.
    intros D. pose proof (proj1 (all_stores_iff _ _) Levels d D) as K. unfold keeps_level in K.
    destruct (overflows g d) eqn:O; [easy|]. split; [easy|].
    destruct (through _ _ prefix _) as [x|] eqn:X; [|easy]. destruct (through _ _ cycle x) as [base|] eqn:B; [|easy].
    destruct (through _ _ cycle base) as [y|] eqn:Y; [|easy]. simpl in K.
    apply through_sound in X as (Sx & Lx & Tx); [|lia]. apply through_sound in B as (Sb & Lb & Tb); [|easy].
    apply through_sound in Y as (Sy & Ly & _); [|easy]. exists base.
    assert (Cut : forall a b, a <= b -> Z.min a (top d) <= cut g q any d b).
    { intros a b L. unfold cut, top, refill. rewrite O. destruct (cap g q any d); lia. }
    induction past as [|t past IH]; intros P.
    - exists (Z.min (credit g q any d) (top d)). split; [now apply Cut, May|]. unfold here, root, loop. rewrite lap_app.
      split; [apply survives_app|]; rewrite ?Lx; (easy || lia).
    - destruct (IH (proj1 P)) as (z & Z & S & L), (turn_of _ _ P) as (rest & Here & Next). rewrite Here in S, L.
      apply andb_prop in S as [_ S]. cbn [here]. rewrite Next.
      assert (Step : move_by (gains d) (top d) z (edge t) <= level g q any start (t :: past) d).
      { apply Cut, Z.add_le_mono; [easy|]. unfold gains, top. destruct (refills _ _ _); [easy|now apply P]. }
      destruct rest; [|eauto]. exists base. split; [exact (Z.le_trans _ _ _ L Step)|]. split; [easy|].
      unfold following, loop. lia.
  Qed.

  Section Endless.
    Variable play : nat -> turn (place s).
    Hypothesis E : endless g q any s root start play.
    Let at_ i := here s root (past_of play i).

    Lemma at_next i e rest : at_ i = e :: rest -> at_ (S i) = following rest.
    Proof.
      destruct (turn_of _ _ (E (S i))) as (rest' & Here & Next). intros A.
      now injection (eq_trans (eq_sym A) Here) as _ ->.
    Qed.

    Lemma comes_to front : forall i rest, at_ i = front ++ rest -> exists j, (i <= j)%nat /\ at_ j = following rest.
    Proof.
      induction front as [|e front IH]; intros i rest A.
      - exists i. split; [easy|]. destruct rest; [|easy]. now destruct (stays_on_walk _ (E i)).
      - rewrite <- app_comm_cons in A. apply at_next in A.
        destruct (front ++ rest) eqn:F; [apply app_eq_nil in F as [_ ->]; exists (S i); auto|].
        destruct (IH (S i) rest) as (j & ? & ?); [now rewrite F|]. exists j. split; [lia|easy].
    Qed.

    Lemma walk_is_even : even g s root play.
    Proof.
      assert (Loop : often (fun i => at_ i = loop)) by (intros i; apply (comes_to (at_ i) i []); now rewrite app_nil_r).
      destruct least_on_cycle as (e & I & Parity & Least). exists (priority g (source g e)). split; [split|easy].
      - intros n. destruct (Loop n) as (i & ? & A). apply in_split in I as (front & rest & Split). rewrite Split in A.
        destruct (comes_to _ _ _ A) as (j & ? & J). exists j. split; [lia|]. unfold state_after. fold (at_ j).
        now rewrite J.
      - destruct (Loop O) as (n & _ & A). exists n. intros i Late. unfold state_after. fold (at_ i).
        assert (Inside : incl (at_ i) loop).
        { induction Late as [|i _ IH]; [now rewrite A|].
          destruct (at_ i) as [|e' rest] eqn:At; [now destruct (stays_on_walk _ (E i))|].
          rewrite (at_next _ _ _ At). destruct rest; [easy|now apply incl_cons_inv in IH]. }
        apply Least, Inside. destruct (at_ i) eqn:At; [now destruct (stays_on_walk _ (E i))|now left].
    Qed.
  End Endless.

  Lemma walk_prevails_from : controller_prevails g q any s root start (fun _ => 0).
  Proof.
    split; [|exists 0, (fun _ => 0); auto using walk_is_even]. intros past P.
    assert (Safe : safe g q any (level g q any start past)).
    { intros d D. destruct (level_kept d D) as (O & base & K). destruct (K past P) as (x & ? & ?%survives_start & _).
      split; [lia|]. intros top' C. destruct past; simpl; unfold cut; rewrite C, O; lia. }
    split; [easy|]. split; [|intros d D; now apply Safe]. intros reading _. apply stays_on_walk in P.
    unfold state_after.
    destruct (here s root past) as [|e rest]; [now destruct P|]. rewrite moves_eq.
    destruct (next_on_walk _ _ P) as [_ Next].
    destruct P as [_ [[[W%inside_iff _]%andb_prop Alone]%andb_prop _]%andb_prop]. simpl in *. split; [|split; [easy|]].
    - now intros ? ? [[= <- <-]|[]].
    - intros O e' L%(leaving_sane c Sane). destruct (owner g _); [easy|].
      apply (proj1 (forallb_forall _ _) Alone), Z.eqb_eq in L as <-. eauto.
  Qed.

  Lemma walk_is_finite : finite s.
  Proof.
    exists (tails root). split; [intros r [<-|[]]; apply in_tails; now exists []|].
    intros [|e rest] reading e' p [front Root]%in_tails M; [easy|]. rewrite moves_eq in M. destruct M as [[= _ <-]|[]].
    apply in_tails. destruct rest; [now exists (unrolled prefix)|]. exists (front ++ [e]). now rewrite <- app_assoc.
  Qed.
End Walking.
