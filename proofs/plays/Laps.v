(* The levels along stretches that repeat, without unrolling them.

   From lap to lap a level moves one way, so a stretch's first lap and its last enclose all the others. *)
From Megcert Require Export Regions.

(* Some steps take the level x to min(x + gain, top). *)
Record effect := { gain : option Z;  top : option Z }.
Definition apply (e : effect) (x : option Z) := after x (gain e) (top e).
Definition extend (cap : option Z) (e : effect) (w : option Z) :=
  {| gain := after (gain e) w None;  top := after (top e) w cap |}.
Definition repeated (e : effect) (k : Z) : effect :=
  if k <=? 0 then {| gain := Some 0;  top := None |} else
  match gain e with
  | Some g => {| gain := Some (k * g);  top := after (top e) (Some ((k - 1) * Z.min g 0)) None |}
  | None => e
  end.

Lemma apply_extend cap e w x : apply (extend cap e w) x = after (apply e x) w cap.
Proof. destruct e as [[g|] [t|]], cap, w, x; cbn; f_equal; lia. Qed.

Lemma apply_repeated e k x : 0 <= k -> apply (repeated e (k + 1)) x = apply e (apply (repeated e k) x).
Proof.
  intro K. unfold repeated. destruct (Z.leb_spec (k + 1) 0); [lia|]. replace (k + 1 - 1) with k by lia.
  destruct (Z.leb_spec k 0); [replace k with 0 by lia|]; destruct e as [[g|] [t|]], x; cbn -[Z.mul]; f_equal; try lia;
    destruct (Z.min_spec g 0) as [[? ->]|[? ->]]; nia.
Qed.

Definition lies_between (a x b : option Z) := at_most a x && at_most x b || at_most b x && at_most x a = true.

Lemma between_apply e a x b : lies_between a x b -> lies_between (apply e a) (apply e x) (apply e b).
Proof. destruct e as [[g|] [t|]], a, x, b; unfold lies_between; cbn; lia. Qed.

Lemma between_laps e x k last : 0 <= k <= last -> lies_between x (apply (repeated e k) x) (apply (repeated e last) x).
Proof.
  intro K. unfold repeated, lies_between. destruct (Z.leb_spec k 0), (Z.leb_spec last 0); try lia;
    destruct e as [[g|] [t|]], x; cbn -[Z.mul]; try lia; destruct (Z.min_spec g 0) as [[? M]|[? M]]; rewrite ?M; nia.
Qed.

Section Stretches.
  Context {A : Type} (n : nat) (cap : nat -> option Z) (weight : A -> nat -> option Z).
  Definition stretch := (list A * Z)%type.
  Definition spelled (parts : list stretch) : list A :=
    flat_map (fun s => concat (repeat (fst s) (Z.to_nat (snd s)))) parts.

  Definition effect_of (d : nat) (steps : list A) : effect :=
    fold_left (fun e a => extend (cap d) e (weight a d)) steps {| gain := Some 0; top := None |}.
  Definition stepped (a : A) (x : list (option Z)) := tabulate n (fun d => after (nth d x None) (weight a d) (cap d)).
  Definition lapped (steps : list A) (k : Z) (x : list (option Z)) :=
    tabulate n (fun d => apply (repeated (effect_of d steps) k) (nth d x None)).

  (* A step, with the levels before it on the first lap of its stretch and on the last. *)
  Definition sight := (A * list (option Z) * list (option Z))%type.
  Fixpoint lap (steps : list A) (first last : list (option Z)) (seen : list sight) : list sight :=
    match steps with
    | [] => seen
    | a :: rest => lap rest (stepped a first) (stepped a last) ((a, first, last) :: seen)
    end.
  Fixpoint scan (parts : list stretch) (x : list (option Z)) (seen : list sight) : list sight * list (option Z) :=
    match parts with
    | [] => (seen, x)
    | (steps, times) :: rest =>
      if times <=? 0 then scan rest x seen else
      scan rest (lapped steps times x) (lap steps x (lapped steps (times - 1) x) seen)
    end.

  Variables (p : nat -> A) (level : nat -> nat -> option Z).
  Hypothesis level_S : forall i d, level (S i) d = after (level i d) (weight (p i) d) (cap d).

  Fixpoint takes (i : nat) (steps : list A) : Prop :=
    match steps with [] => True | a :: rest => p i = a /\ takes (S i) rest end.
  Definition levels_are (i : nat) (x : list (option Z)) := forall d, (d < n)%nat -> nth d x None = level i d.
  Definition enclosed (i : nat) (first last : list (option Z)) :=
    forall d, (d < n)%nat -> lies_between (nth d first None) (level i d) (nth d last None).
  Definition is_seen (seen : list sight) (i : nat) :=
    exists first last, In (p i, first, last) seen /\ enclosed i first last.
  Definition is_real (from to : nat) (s : sight) := let '(a, first, last) := s in
    exists i j, (from <= i < to /\ from <= j < to)%nat /\ p i = a /\ levels_are i first /\ levels_are j last.

  Lemma takes_app l : forall i m, takes i (l ++ m) <-> takes i l /\ takes (i + length l) m.
  Proof.
    induction l; intros; cbn; [rewrite Nat.add_0_r; tauto|]. rewrite IHl, Nat.add_succ_r. cbn. tauto.
  Qed.

  Lemma takes_laps steps times : forall i k, takes i (concat (repeat steps times)) -> (k < times)%nat ->
    takes (i + k * length steps) steps.
  Proof.
    induction times; intros i k T K; [lia|]. apply takes_app in T as [T1 T2].
    destruct k; cbn; [now rewrite Nat.add_0_r|]. rewrite Nat.add_assoc. apply IHtimes; auto with arith.
  Qed.

  Lemma length_laps (steps : list A) times : length (concat (repeat steps times)) = (times * length steps)%nat.
  Proof. induction times; cbn; auto. now rewrite app_length, IHtimes. Qed.

  Lemma level_lap d steps i : takes i steps -> level (i + length steps) d = apply (effect_of d steps) (level i d).
  Proof.
    induction steps as [|a steps IH] using rev_ind; intro T.
    - rewrite Nat.add_0_r. destruct (level i d); cbn; f_equal; lia.
    - apply takes_app in T as (T & <- & _). unfold effect_of. rewrite fold_left_app, app_length. cbn [fold_left length].
      rewrite apply_extend, Nat.add_assoc, Nat.add_1_r, level_S, IH; auto.
  Qed.

  Lemma level_laps d steps i k : (forall j, (j < k)%nat -> takes (i + j * length steps) steps) ->
    level (i + k * length steps) d = apply (repeated (effect_of d steps) (Z.of_nat k)) (level i d).
  Proof.
    induction k; intro T.
    - rewrite Nat.add_0_r. destruct (level i d); cbn; f_equal; lia.
    - rewrite Nat2Z.inj_succ, <- Z.add_1_r, apply_repeated, <- IHk, <- level_lap by (auto; lia). f_equal. lia.
  Qed.

  Lemma stepped_levels i x : levels_are i x -> levels_are (S i) (stepped (p i) x).
  Proof. intros X d D. unfold stepped. now rewrite nth_tabulate, X, level_S. Qed.

  Lemma lap_keeps steps : forall first last seen, incl seen (lap steps first last seen).
  Proof. induction steps; intros first last seen s I; cbn; auto. apply IHsteps. now right. Qed.

  Lemma lap_encloses steps : forall i first last seen j, takes i steps -> enclosed i first last ->
    (i <= j < i + length steps)%nat -> is_seen (lap steps first last seen) j.
  Proof.
    induction steps as [|a steps IH]; cbn; intros i first last seen j T E J; [lia|]. destruct T as [<- T].
    destruct (Nat.eq_dec j i) as [->|].
    - exists first, last. split; auto. apply lap_keeps. now left.
    - apply (IH (S i)); auto; [|lia]. intros d D. unfold stepped. rewrite !nth_tabulate, level_S by auto.
      apply (between_apply {| gain := weight (p i) d; top := cap d |}); auto.
  Qed.

  Lemma lap_real from to steps : forall i j first last seen, takes i steps -> takes j steps ->
    levels_are i first -> levels_are j last -> (from <= i <= j /\ j + length steps <= to)%nat ->
    Forall (is_real from to) seen -> Forall (is_real from to) (lap steps first last seen).
  Proof.
    induction steps as [|a steps IH]; cbn; intros i j first last seen Ti Tj F L R Seen; auto.
    destruct Ti as [Pi Ti], Tj as [Pj Tj]. apply (IH (S i) (S j)); auto; try lia.
    - rewrite <- Pi. now apply stepped_levels.
    - rewrite <- Pj. now apply stepped_levels.
    - constructor; auto. exists i, j. repeat split; auto; lia.
  Qed.

  Lemma scan_keeps parts : forall x seen, incl seen (fst (scan parts x seen)).
  Proof.
    induction parts as [|[steps times] rest IH]; intros x seen s I; cbn; auto.
    destruct (times <=? 0); apply IH; auto. now apply lap_keeps.
  Qed.

  Theorem scan_sound from to parts : forall i x seen, takes i (spelled parts) -> levels_are i x ->
    (from <= i /\ i + length (spelled parts) = to)%nat -> Forall (is_real from to) seen ->
    levels_are to (snd (scan parts x seen)) /\ Forall (is_real from to) (fst (scan parts x seen)) /\
    forall j, (i <= j < to)%nat -> is_seen (fst (scan parts x seen)) j.
  Proof.
    induction parts as [|[steps times] rest IH]; intros i x seen T X R Seen.
    { cbn in *. replace to with i at 1 by lia. repeat split; auto. lia. }
    change (spelled (_ :: rest)) with (concat (repeat steps (Z.to_nat times)) ++ spelled rest) in *.
    cbn [scan]. destruct (Z.leb_spec times 0).
    { replace (Z.to_nat times) with O in * by lia. now apply IH. }
    apply takes_app in T as [T Rest]. rewrite app_length, length_laps in *.
    pose proof (fun k => takes_laps steps _ i k T) as Each.
    assert (Lapped : forall k, 0 <= k <= times -> levels_are (i + Z.to_nat k * length steps) (lapped steps k x)).
    { intros k K d D. unfold lapped. rewrite nth_tabulate, level_laps, Z2Nat.id, X; auto; [lia|]. intros. apply Each.
      lia. }
    edestruct (IH _ (lapped steps times x) (lap steps x (lapped steps (times - 1) x) seen) Rest) as (End & Real & All).
    - apply Lapped. lia.
    - lia.
    - apply (lap_real _ _ _ i (i + Z.to_nat (times - 1) * length steps)); auto; [|apply Each|apply Lapped|nia]; try lia.
      rewrite <- (Nat.add_0_r i). apply (Each O). lia.
    - repeat split; auto. intros j J. destruct (le_lt_dec (i + Z.to_nat times * length steps) j); [apply All; lia|].
      assert (exists k, k < Z.to_nat times /\ i + k * length steps <= j < i + k * length steps + length steps)%nat
        as (k & K & In).
      { assert (length steps <> O) by nia. exists ((j - i) / length steps)%nat.
        pose proof (Nat.div_mod (j - i) _ H0). pose proof (Nat.mod_upper_bound (j - i) _ H0). nia. }
      edestruct (lap_encloses steps _ x (lapped steps (times - 1) x) seen j (Each k K)) as (first & last & I & E); auto.
      + intros d D. unfold lapped. rewrite nth_tabulate, level_laps, X; auto; [apply between_laps; lia|]. intros.
        apply Each. lia.
      + exists first, last. split; auto. now apply scan_keeps.
  Qed.
End Stretches.
Arguments stretch : clear implicits.  Arguments sight : clear implicits.
