(* Boxes of levels, and the leaves of a tree that a box meets. *)
From Megcert Require Export Base.

Definition tabulate {A} (n : nat) (f : nat -> A) := map f (seq 0 n).
Lemma nth_tabulate {A} n (f : nat -> A) d z : (d < n)%nat -> nth d (tabulate n f) z = f d.
Proof.
  intros D. unfold tabulate. rewrite (nth_indep _ z (f O)), map_nth, seq_nth; auto. now rewrite map_length, seq_length.
Qed.

(* A span has a least level and perhaps a greatest. A box has a span for each store. *)
Definition span := (Z * option Z)%type.
Definition box := list span.
Definition span_at (b : box) d := nth d b (0, None).
Definition spans (s : span) (v : Z) := fst s <= v /\ at_most (Some v) (snd s) = true.
Definition contains (n : nat) (b : box) (x : levels) := forall d, (d < n)%nat -> spans (span_at b d) (x d).

Lemma span_tabulate n f d : (d < n)%nat -> span_at (tabulate n f) d = f d.
Proof. apply nth_tabulate. Qed.

Definition is_part (g : game) (small large : box) := all_stores g (fun d =>
  (fst (span_at large d) <=? fst (span_at small d)) && at_most (snd (span_at small d)) (snd (span_at large d))).

Lemma is_part_contains g small large x :
  is_part g small large = true -> contains (stores g) small x -> contains (stores g) large x.
Proof.
  unfold is_part. rewrite all_stores_iff. intros P C d D. generalize (P d D) (C d D). unfold spans.
  destruct (span_at small d) as [? []], (span_at large d) as [? []]; simpl; lia.
Qed.

Section Meeting.
  (* The box says nothing about a store that is not [known], so a test of such a store may go either way. *)
  Variables (n : nat) (known : nat -> bool).
  Definition is_known d := (d <? n)%nat && known d.
  Definition fits (b : box) (x : levels) := forall d, is_known d = true -> spans (span_at b d) (x d).
  Definition narrowed (b : box) d s := tabulate n (fun other => if (other =? d)%nat then s else span_at b other).

  (* The least and the greatest sum, where the first factor is that of the store [d]. *)
  Fixpoint sums (b : box) (factors : list Z) (d : nat) :=
    match factors with
    | [] => Some (0, 0)
    | f :: more =>
        if f =? 0 then sums b more (S d) else
        match is_known d, span_at b d, sums b more (S d) with
        | true, (low, Some high), Some (least, most) =>
            Some (least + Z.min (f * low) (f * high), most + Z.max (f * low) (f * high))
        | _, _, _ => None
        end
    end.

  (* The boxes for the levels that fail a test and for those that pass it. None stands for no levels. *)
  Definition halves (b : box) (d : nat) (bound : Z) :=
    let (low, high) := span_at b d in
    if negb (is_known d) then (Some b, Some b) else
    if bound <=? low then (None, Some b) else
    if at_most (Some bound) high then (Some (narrowed b d (low, Some (bound - 1))), Some (narrowed b d (bound, high)))
    else (Some b, None).
  Definition sum_halves (b : box) (factors : list Z) (bound : Z) :=
    match sums b factors O with
    | Some (least, most) => if bound <=? least then (None, Some b)
      else (Some b, if bound <=? most then Some b else None)
    | None => (Some b, Some b)
    end.

  (* A tree may be deep, so what remains to be done is kept in [next], and not on the stack. *)
  Fixpoint meet (t : tree) (piece : option box) (found : list (Z * box)) (next : list (Z * box) -> list (Z * box)) :=
    match piece, t with
    | None, _ => next found
    | Some b, Leaf case => next ((case, b) :: found)
    | Some b, Test d bound below rest =>
        let (fails, passes) := halves b d bound in meet below fails found (fun found => meet rest passes found next)
    | Some b, Sum factors bound below rest =>
        let (fails, passes) := sum_halves b factors bound in
        meet below fails found (fun found => meet rest passes found next)
    end.
  (* Each leaf that some levels in the box may lead to, with the box as far as the tests narrow it. *)
  Definition met (t : tree) (b : box) := meet t (Some b) [] (fun found => found).

  Definition fits_some (piece : option box) x := match piece with Some b => fits b x | None => False end.

  Lemma sums_enclose b x factors : fits b x -> forall d y least most, (forall i, y i = x (d + i)%nat) ->
    sums b factors d = Some (least, most) -> least <= dot factors y <= most.
  Proof.
    intros F. induction factors as [|f more IH]; simpl; intros d y least most Y E; [injection E; lia|].
    specialize (fun a b => IH (S d) (fun i => y (S i)) a b (fun i => eq_trans (Y _) (f_equal x (Nat.add_succ_r _ _)))).
    destruct (Z.eqb_spec f 0) as [->|]; [now apply IH|]. rewrite Y, Nat.add_0_r. specialize (F d).
    destruct (is_known d), (span_at b d) as [low [high|]], (sums b more (S d)) as [[? ?]|]; try easy.
    injection E as <- <-. specialize (IH _ _ eq_refl). destruct (F eq_refl) as [Low High%Z.leb_le]. simpl in Low.
    assert (f * low <= f * x d <= f * high \/ f * high <= f * x d <= f * low) by nia. lia.
  Qed.

  Lemma narrowed_fits b d s x : fits b x -> spans s (x d) -> fits (narrowed b d s) x.
  Proof.
    intros F S other K. unfold narrowed. rewrite span_tabulate by (unfold is_known in K; lia).
    destruct (Nat.eqb_spec other d) as [->|]; auto.
  Qed.

  Lemma halves_fit b d bound x : fits b x ->
    fits_some (if x d <? bound then fst (halves b d bound) else snd (halves b d bound)) x.
  Proof.
    intros F. unfold halves. generalize (F d). destruct (span_at b d) as [low high].
    destruct (is_known d); [intros [Low High]; [easy|]|now destruct (_ <? _)]. cbn [negb fst snd] in *.
    destruct (Z.ltb_spec (x d) bound), (Z.leb_spec bound low), (at_most (Some bound) high) eqn:E; try easy; try lia;
      try (apply narrowed_fits; [easy|split]); destruct high; simpl in *; lia.
  Qed.

  Lemma sum_halves_fit b factors bound x : fits b x ->
    fits_some (if dot factors x <? bound then fst (sum_halves b factors bound) else snd (sum_halves b factors bound)) x.
  Proof.
    intros F. unfold sum_halves. destruct (sums b factors O) as [[least most]|] eqn:E; [|now destruct (_ <? _)].
    apply (sums_enclose b x _ F O x) in E; [|easy].
    destruct (Z.ltb_spec (dot factors x) bound), (Z.leb_spec bound least), (Z.leb_spec bound most); simpl; easy || lia.
  Qed.

  Lemma meet_finds x t : forall piece found next, exists more, meet t piece found next = next (more ++ found) /\
    (fits_some piece x -> exists b, In (leaf t x, b) more /\ fits b x).
  Proof.
    induction t as [case|d bound below IH rest IH'|factors bound below IH rest IH']; intros [b|] found next; simpl;
      try (now exists []); [exists [(case, b)]; simpl; eauto|
        generalize (halves_fit b d bound x); destruct (halves b d bound) as [fails passes]|
        generalize (sum_halves_fit b factors bound x); destruct (sum_halves b factors bound) as [fails passes]].
    all: intros H; edestruct (IH fails) as (left & -> & L); edestruct (IH' passes) as (right & -> & R).
    all: exists (right ++ left); rewrite app_assoc; split; [easy|]; intros F%H; setoid_rewrite in_app_iff.
    all: destruct (_ <? _); [destruct (L F) as (? & ? & ?)|destruct (R F) as (? & ? & ?)]; eauto.
  Qed.

  Theorem met_finds t b x : fits b x -> exists piece, In (leaf t x, piece) (met t b) /\ fits piece x.
  Proof. unfold met. edestruct (meet_finds x t (Some b)) as (more & -> & M). now rewrite app_nil_r. Qed.
End Meeting.

Definition every (d : nat) := true.
Lemma fits_every n b x : fits n every b x <-> contains n b x.
Proof. unfold fits, contains, is_known, every. split; intros H d D; apply H; lia. Qed.
