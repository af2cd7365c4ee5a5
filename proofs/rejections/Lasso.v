(* A play of a table that takes a prefix, and then a cycle for ever. *)
From Megcert Require Export Laps.

(* A move from a place. Its amounts are [extras] above their low ends, and its readings [misreading] above the
   levels. *)
Record pick := { from_place : Z;  by_move : move;  extras : list Z;  misreading : list Z }.
Definition no_pick := {|
  from_place := -1;  by_move := {| move_edge := 0; move_head := 0; move_case := 0 |};  extras := [];
    misreading := [] |}.

(* The place at which the steps end, if they join, and each stretch that repeats closes. *)
Fixpoint followed (u : Z) (steps : list pick) :=
  match steps with [] => Some u | a :: rest => if from_place a =? u then followed (move_head (by_move a)) rest
    else None end.
Fixpoint reached (u : Z) (parts : list (stretch pick)) :=
  match parts with
  | [] => Some u
  | (steps, times) :: rest =>
      match followed u steps with
      | Some v => if negb (is_empty steps) && ((times =? 1) || (1 <? times) && (v =? u)) then reached v rest else None
      | None => None
      end
  end.

Lemma followed_app l m v : forall u, followed u l = Some v -> followed u (l ++ m) = followed v m.
Proof. induction l; simpl; intros u; [congruence|]. destruct (_ =? _); auto. easy. Qed.

Lemma reached_follows parts : forall u v, reached u parts = Some v ->
  followed u (spelled parts) = Some v /\ is_empty parts = is_empty (spelled parts).
Proof.
  induction parts as [|[steps times] rest IH]; simpl; intros u v H; [easy|].
  destruct (followed u steps) as [w|] eqn:F; [|easy]. destruct (_ && _) eqn:Closes; [|easy]. apply IH in H as [<- _].
  split.
  - apply followed_app. destruct (Z.eqb_spec times 1) as [->|]; [simpl; now rewrite app_nil_r|].
    replace w with u in * by lia. induction (Z.to_nat times); simpl; [easy|]. now rewrite (followed_app _ _ _ _ F).
  - destruct steps; [easy|]. destruct (Z.to_nat times) eqn:?; [lia|easy].
Qed.

Lemma takes_nth (p : nat -> pick) l : forall i, (forall j, (j < length l)%nat -> p (i + j)%nat = nth j l no_pick) ->
  takes p i l.
Proof.
  induction l as [|a l IH]; simpl; intros i H; [easy|]. split; [rewrite <- (H O) by lia; f_equal; lia|].
  apply IH. intros j J. rewrite <- (H (S j)) by lia. f_equal. lia.
Qed.

Section Lasso.
  Variables prefix cycle : list pick.
  Let entry := length prefix.
  Let period := length cycle.

  Definition lasso (i : nat) :=
    if (i <? entry)%nat then nth i prefix no_pick else nth ((i - entry) mod period) cycle no_pick.

  Lemma lasso_laps laps j : lasso (entry + laps * period + j) = lasso (entry + j).
  Proof.
    unfold lasso. do 2 (destruct (_ <? _)%nat eqn:E; [lia|clear E]). f_equal.
    destruct (Nat.eq_dec period 0) as [->|]; [f_equal; lia|]. rewrite <- (Nat.mod_add (entry + j - entry) laps) by easy.
    f_equal. lia.
  Qed.
  Lemma lasso_repeats i : (entry <= i)%nat -> lasso (i + period) = lasso i.
  Proof. intros I. replace i with (entry + (i - entry))%nat at 2 by lia. rewrite <- (lasso_laps 1). f_equal. lia. Qed.

  Lemma takes_prefix : takes lasso O prefix.
  Proof. apply takes_nth. intros j J. unfold lasso. simpl. now destruct (Nat.ltb_spec j entry); [|lia]. Qed.
  Lemma in_cycle j : (j < period)%nat -> lasso (entry + j) = nth j cycle no_pick.
  Proof. intros J. unfold lasso. destruct (_ <? _)%nat eqn:?; [lia|]. f_equal. rewrite Nat.mod_small; lia. Qed.
  Lemma takes_cycle laps : takes lasso (entry + laps * period) cycle.
  Proof. apply takes_nth. intros j J. now rewrite lasso_laps, in_cycle. Qed.
End Lasso.

Lemma followed_joins (p : nat -> pick) (node : nat -> Z) steps v : (forall i, node (S i) = move_head (by_move (p i))) ->
  forall i, takes p i steps -> followed (node i) steps = Some v ->
  node (i + length steps)%nat = v /\ forall j, (i <= j < i + length steps)%nat -> from_place (p j) = node j.
Proof.
  intros Node. induction steps as [|a steps IH]; simpl; intros i T F; [rewrite Nat.add_0_r; split; [congruence|lia]|].
  destruct T as [<- T], (Z.eqb_spec (from_place (p i)) (node i)); [|easy]. rewrite <- Node in F.
  destruct (IH _ T F) as [<- All].
  split; [f_equal; lia|]. intros j J. destruct (Nat.eq_dec j i) as [->|]; [easy|apply All; lia].
Qed.
