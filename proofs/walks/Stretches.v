(* One level along a walk, under a cap. plays/Laps.v follows its stretches without unrolling them. *)
From Megcert Require Export Base.
From Megcert Require Import Laps.

Section Walked.
  Variables (weight : Z -> Z) (cap : Z).

  Definition move_by x e := Z.min (x + weight e) cap.
  Definition lap (l : list Z) x := fold_left move_by l x.
  Definition gain (l : list Z) := fold_left (fun sum e => sum + weight e) l 0.
  Fixpoint survives (l : list Z) x :=
    (0 <=? x) && match l with [] => true | e :: rest => survives rest (move_by x e) end.

  (* The level after the stretches, unless it runs out on the way. *)
  Definition through (l : stretches) x :=
    let (seen, last) := scan 1 (fun _ => Some cap) (fun e _ => Some (weight e)) l [Some x] [] in
    let is_left levels := at_most (Some 0) (nth 0 levels None) in
    if forallb (fun '(_, a, b) => is_left a && is_left b) seen && is_left last then nth 0 last None else None.

  Lemma lap_capped l : forall x, x <= cap -> lap l x <= cap.
  Proof. induction l; intros x L; [easy|]. apply IHl, Z.le_min_r. Qed.
  Lemma lap_app l m x : lap (l ++ m) x = lap m (lap l x).
  Proof. apply fold_left_app. Qed.
  Lemma survives_start l x : survives l x = true -> 0 <= x.
  Proof. destruct l; simpl; lia. Qed.
  Lemma survives_app l m : forall x, survives l x = true -> survives m (lap l x) = true -> survives (l ++ m) x = true.
  Proof. induction l as [|e l IH]; [easy|]. simpl. intros x [-> S]%andb_prop M. now apply IH. Qed.

  Lemma through_sound l x y : x <= cap -> through l x = Some y ->
    survives (unrolled l) x = true /\ lap (unrolled l) x = y /\ y <= cap.
  Proof.
    replace (unrolled l) with (spelled l) by (apply flat_map_ext; now intros []). set (p i := nth i (spelled l) 0).
    set (level := nat_rect _ x (fun i y => move_by y (p i))). assert (Takes : takes p 0 (spelled l)).
    { enough (All : forall m i, (forall j, p (i + j)%nat = nth j m 0) -> takes p i m) by now apply All.
      induction m as [|e m IH]; intros i P; [easy|]. split; [rewrite <- (Nat.add_0_r i); apply (P O)|].
      apply IH. intros j. rewrite Nat.add_succ_comm. apply (P (S j)). }
    assert (Along : forall m i, takes p i m -> (forall j, (i <= j <= i + length m)%nat -> 0 <= level j) ->
      survives m (level i) = true /\ lap m (level i) = level (i + length m)%nat).
    { induction m as [|e m IH]; intros i T Left; cbn [survives length];
        rewrite (proj2 (Z.leb_le _ _)) by (apply Left; lia).
      - now rewrite Nat.add_0_r.
      - destruct T as [<- T]. rewrite <- Nat.add_succ_comm. apply (IH _ T). intros. apply Left. simpl. lia. }
    destruct (scan_sound 1 (fun _ => Some cap) (fun e _ => Some (weight e)) p (fun i _ => Some (level i))
      (fun _ _ => eq_refl) 0 (length (spelled l)) l O [Some x] [] Takes) as (Last & _ & Seen);
      [intros [|]; easy || lia|lia|easy|].
    unfold through. destruct (scan _ _ _ _ _ _) as [seen last]. cbn [fst snd] in *. rewrite (Last O (le_n 1)).
    destruct (forallb _ _) eqn:All; [|easy]. simpl. destruct (Z.leb_spec 0 (level (length (spelled l)))); [|easy].
    intros Capped [= <-]. destruct (Along _ _ Takes) as [Survives Lap].
    - intros j J. destruct (Nat.eq_dec j (length (spelled l))) as [->|]; [easy|].
      destruct (Seen j) as (a & b & I%(proj1 (forallb_forall _ _) All) & Between); [lia|].
      generalize (Between O (le_n 1)). unfold lies_between. destruct (nth 0 a None), (nth 0 b None); simpl in *; lia.
    - simpl in Lap. rewrite <- Lap. auto using lap_capped.
  Qed.
End Walked.
