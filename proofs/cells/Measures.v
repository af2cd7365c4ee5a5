(* Layers on links between boxes. A level stays at 0 or more, and so does its room under the cap, so drains count
   both. *)
From Megcert Require Export Facts Regions Layers.

Section Measures.
  Variables (g : game) (q : question).
  Let n := stores g.

  (* The most by which a level rises, and by which its room does, from one box to another by one of these amounts. *)
  Definition rise (before amounts goal : span) :=
    match snd amounts, snd goal with
    | Some most, Some top => Some (Z.min most (top - fst before))
    | most, _ => most
    end.
  Definition fall (d : nat) (before amounts goal : span) :=
    let least := fst amounts in
    match cap_of q d, snd before with
    | None, _ => Some (if overflows g d then - least else 0)
    | Some c, Some high =>
        let gain := if overflows g d || at_most (snd goal) (Some (c - 1)) then least else Z.min least (c - high) in
        Some (- Z.max gain (fst goal - high))
    | Some _, None => None
    end.
  Definition rises_between (before amounts goal : box) := tabulate (n + n) (fun m =>
    if (m <? n)%nat then rise (span_at before m) (span_at amounts m) (span_at goal m)
    else let d := (m - n)%nat in fall d (span_at before d) (span_at amounts d) (span_at goal d)).

  Variable any : choice.
  Definition measures (x : levels) : levels := fun m =>
    if (m <? n)%nat then x m else match cap g q any (m - n) with Some c => c - x (m - n)%nat | None => 0 end.
  Definition bounds (rises : list (option Z)) (x y : levels) :=
    forall m r, nth m rises None = Some r -> 0 <= x m /\ y m <= x m + r.

  Lemma rises_bound before amounts goal x w y :
    contains n before x -> contains n amounts w -> contains n goal y -> safe g q any x ->
    (forall d, (d < n)%nat -> y d = cut g q any d (x d + w d)) ->
    bounds (rises_between before amounts goal) (measures x) (measures y).
  Proof.
    intros B A G Safe Y m r. unfold rises_between, measures. destruct (le_lt_dec (n + n) m) as [M|M].
    { rewrite nth_overflow; [easy|]. unfold tabulate. now rewrite map_length, seq_length. }
    rewrite nth_tabulate by easy. cbv zeta. destruct (Nat.ltb_spec m n) as [D|D].
    - generalize (B m D) (A m D) (G m D) (proj1 (Safe m D)). unfold rise, spans.
      assert (y m <= x m + w m) by (rewrite Y by easy; unfold cut; destruct (cap _ _ _ _), (overflows g m); lia).
      destruct (span_at amounts m) as [? []], (span_at goal m) as [? []]; simpl; intros ? ? ? ? [= <-]; lia.
    - assert (D' : (m - n < n)%nat) by lia. revert D'. generalize (m - n)%nat as d. clear m M D. intros d D.
      generalize (B d D) (A d D) (G d D) (proj2 (Safe d D)) (Y d D). unfold fall, spans, cut, cap, cap_of.
      intros [_ High] [Least _] [Bottom Top] Room E. destruct (nth d (caps q) None) as [c|].
      + specialize (Room c eq_refl). destruct (snd (span_at before d)) as [high|]; [|easy]. intros [= <-].
        destruct (overflows g d); [|destruct (snd (span_at goal d))]; simpl in *; try destruct (_ <=? c - 1) eqn:?; lia.
      + intros [= <-]. destruct (overflows g d); [specialize (Room _ eq_refl)|]; lia.
  Qed.
End Measures.

Definition bounds_hold (rises : list (option Z)) (x y : levels) := forallb (fun m =>
  match nth m rises None with Some r => (0 <=? x m) && (y m <=? x m + r) | None => true end) (seq 0 (length rises)).

Lemma bounds_hold_iff rises x y : bounds_hold rises x y = true <-> bounds rises x y.
Proof.
  unfold bounds_hold. rewrite forallb_forall. setoid_rewrite in_seq. split; intros H m.
  - intros r E. specialize (H m). rewrite E in H.
    destruct (le_lt_dec (length rises) m); [now rewrite nth_overflow in E|lia].
  - intros _. specialize (H m). destruct (nth m rises None); [specialize (H _ eq_refl); lia|easy].
Qed.

(* The layers are sound for any sequence of nodes in which some link fits each step. The first such link is taken. *)
Theorem peel_along who priority_at links layers u (node picked : nat -> Z) (x : nat -> levels) :
  peel who priority_at links layers = Ok u ->
  (forall i, exists k, In k links /\ tail k = node i /\ head k = node (S i) /\ outcome k = picked i /\
                       bounds (rises k) (x i) (x (S i))) ->
  (forall k, In k links -> often (fun i => node i = tail k) ->
    often (fun i => node i = tail k /\ picked i = outcome k)) ->
  exists m, least_recurring (fun i => priority_at (node i)) m /\ parity_of m = who.
Proof.
  intros Peel Linked Fair. destruct (Linked O) as (some & _).
  set (fits i k := (tail k =? node i) && (head k =? node (S i)) && (outcome k =? picked i) &&
                   bounds_hold (rises k) (x i) (x (S i))).
  set (run i := match find (fits i) links with Some k => k | None => some end).
  assert (R : forall i, In (run i) links /\ tail (run i) = node i /\ head (run i) = node (S i) /\
                        outcome (run i) = picked i /\ bounds (rises (run i)) (x i) (x (S i))).
  { intros i. unfold run. destruct (find (fits i) links) as [k|] eqn:F.
    - apply find_some in F as [I [F B%bounds_hold_iff]%andb_prop]. repeat (split; [easy || lia|]). easy.
    - destruct (Linked i) as (k & I & ? & ? & ? & B%bounds_hold_iff). apply (find_none _ _ F) in I.
      unfold fits in I. rewrite B in I. lia. }
  clearbody run. assert (T : forall i, tail (run i) = node i) by apply R.
  destruct (least_recurring_exists (fun i => priority_at (node i)) (map (fun k => priority_at (tail k)) links))
    as [m M].
  { intros i. rewrite <- T. apply (in_map (fun k => priority_at (tail k))), R. }
  exists m. split; [easy|]. apply (peel_sound who priority_at links run (fun m i => x i m)) with layers u; auto.
  - intros i. rewrite T. split; apply R.
  - intros i. apply R.
  - intros k K Often. eapply often_mono; [apply (Fair k K), (often_mono _ _ Often); intros i; now rewrite T|].
    intros i [<- <-]. split; apply R.
  - revert M. apply least_recurring_ext. intros i. now rewrite T.
Qed.

(* A controller's layers see every priority raised by 1, as if it were an opponent. *)
Lemma lowered f m : least_recurring (fun i => f i + 1) m -> parity_of m = Opponent ->
  exists m, least_recurring f m /\ Z.even m = true.
Proof.
  intros [O E] P. exists (m - 1). split; [split; [apply (often_mono _ _ O)|apply (eventually_mono _ _ E)]; lia|].
  rewrite Z.even_sub. unfold parity_of in P. now destruct (Z.even m).
Qed.
