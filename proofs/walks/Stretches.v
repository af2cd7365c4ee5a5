(* One level along a list of edges, under a cap. A stretch that repeats is checked without being unrolled. *)
From Megcert Require Export Base.

Section Laps.
  Variables (weight : Z -> Z) (cap : Z).

  Definition move_by x e := Z.min (x + weight e) cap.
  Definition lap (l : list Z) x := fold_left move_by l x.
  Definition gain (l : list Z) := fold_left (fun sum e => sum + weight e) l 0.
  Fixpoint survives (l : list Z) x :=
    (0 <=? x) && match l with [] => true | e :: rest => survives rest (move_by x e) end.

  (* The level after so many laps. From lap to lap it moves one way, so the first or the last starts lowest. *)
  Definition laps l (times : Z) x := if times =? 0 then x else Z.min (lap l x + (times - 1) * gain l) (lap l cap).
  Fixpoint through (l : stretches) x :=
    match l with
    | [] => if 0 <=? x then Some x else None
    | (es, times) :: rest =>
        if (0 <? times) && survives es (Z.min x (laps es (times - 1) x)) then through rest (laps es times x) else None
    end.

  Lemma lap_min l : forall x y, lap l (Z.min x y) = Z.min (x + gain l) (lap l y).
  Proof.
    unfold lap, gain. induction l as [|e l IH] using rev_ind; intros x y; [simpl; lia|].
    rewrite !fold_left_app, IH. simpl. unfold move_by. lia.
  Qed.
  Lemma lap_mono l x y : x <= y -> lap l x <= lap l y.
  Proof. intros L. rewrite <- (Z.min_l x y L), lap_min. lia. Qed.
  Lemma lap_capped l : forall x, x <= cap -> lap l x <= cap.
  Proof. induction l; intros x L; [easy|]. apply IHl, Z.le_min_r. Qed.
  Lemma lap_eq l x : x <= cap -> lap l x = Z.min (x + gain l) (lap l cap).
  Proof. intros L. now rewrite <- lap_min, Z.min_l. Qed.
  Lemma lap_app l m x : lap (l ++ m) x = lap m (lap l x).
  Proof. apply fold_left_app. Qed.

  Lemma survives_start l x : survives l x = true -> 0 <= x.
  Proof. destruct l; simpl; lia. Qed.
  Lemma survives_mono l : forall x y, x <= y -> survives l x = true -> survives l y = true.
  Proof.
    induction l as [|e l IH]; simpl; intros x y L [? S]%andb_prop; [lia|].
    rewrite (IH (move_by x e)); unfold move_by; (easy || lia).
  Qed.
  Lemma survives_app l m : forall x, survives l x = true -> survives m (lap l x) = true -> survives (l ++ m) x = true.
  Proof. induction l as [|e l IH]; [easy|]. simpl. intros x [-> S]%andb_prop M. now apply IH. Qed.

  Lemma one_more (l : list Z) n : concat (repeat l (S n)) = concat (repeat l n) ++ l.
  Proof.
    change (repeat l (S n)) with (l :: repeat l n). rewrite repeat_cons, concat_app. simpl. now rewrite app_nil_r.
  Qed.

  Lemma laps_eq l x n : x <= cap -> lap (concat (repeat l n)) x = laps l (Z.of_nat n) x.
  Proof.
    intros L. induction n as [|n IH]; [easy|]. rewrite one_more, lap_app, lap_eq, IH by now apply lap_capped.
    unfold laps. rewrite (lap_eq l x L). destruct (Z.eqb_spec (Z.of_nat n) 0), (Z.eqb_spec (Z.of_nat (S n)) 0); try lia.
    destruct (Z.le_ge_cases 0 (gain l)); nia.
  Qed.

  Lemma laps_survive l x last : x <= cap -> survives l (Z.min x (laps l last x)) = true ->
    forall n, Z.of_nat n <= last + 1 -> survives (concat (repeat l n)) x = true.
  Proof.
    intros L S. induction n as [|n IH]; intros N; [apply survives_start in S; simpl; lia|].
    rewrite one_more. apply survives_app; [apply IH; lia|]. revert S. apply survives_mono.
    rewrite laps_eq by easy. unfold laps. rewrite (lap_eq l x L).
    destruct (Z.eqb_spec (Z.of_nat n) 0), (Z.eqb_spec last 0); try lia. destruct (Z.le_ge_cases 0 (gain l)); nia.
  Qed.

  Lemma through_sound l : forall x y, x <= cap -> through l x = Some y ->
    survives (unrolled l) x = true /\ lap (unrolled l) x = y /\ y <= cap.
  Proof.
    induction l as [|[es times] l IH]; simpl; intros x y L H; [destruct (0 <=? x); [now injection H as <-|easy]|].
    destruct (_ && _) eqn:S; [|easy]. apply andb_prop in S as [T S].
    rewrite <- (Z2Nat.id times), <- laps_eq in H by (easy || lia).
    apply IH in H as (? & ? & ?); [|now apply lap_capped].
    rewrite lap_app. split; [|easy]. apply survives_app; [|easy]. apply (laps_survive _ _ (times - 1)); (easy || lia).
  Qed.
End Laps.
