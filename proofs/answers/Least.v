(* The least credits and the least cap. Both rest on Easier.v: whatever is above a win wins, and below a loss loses. *)
From Megcert Require Export Known.

Lemma pointwise (x y : list Z) n : length x = n -> length y = n ->
  Forall2 Z.le x y <-> forall d, (d < n)%nat -> nth d x 0 <= nth d y 0.
Proof.
  intros <- L. split.
  - clear L. induction 1; intros [|d] D; simpl in *; (lia || apply IHForall2; lia).
  - revert y L. induction x; intros [|b y] L H; try easy. constructor; [apply (H O); simpl; lia|].
    apply IHx; [simpl in L; lia|]. intros d D. apply (H (S d)). simpl. lia.
Qed.

Lemma nth_map_some (x : list Z) d : (d < length x)%nat -> nth d (map Some x) None = Some (nth d x 0).
Proof. intros D. rewrite (nth_indep _ _ (Some 0)) by now rewrite map_length. apply map_nth. Qed.

Lemma at_most_refl a : at_most a a = true.
Proof. destruct a; simpl; lia. Qed.

Definition with_numbers {A} (l : list A) := snd (fold_left (fun '(i, done) a => (i + 1, (i, a) :: done)) l (0, [])).
Lemma in_with_numbers {A} (l : list A) x : In x (with_numbers l) -> In (snd x) l.
Proof.
  unfold with_numbers. induction l using rev_ind; [easy|]. rewrite fold_left_app, in_app_iff.
  destruct (fold_left _ l _).
  simpl in *. intros [<-|?]; auto.
Qed.

Section Least.
  Variables (c : context) (known : knowledge) (q : question) (from : list Z).
  Local Notation g := (the_game c).
  Local Notation at_credit x := (with_credits q (map Some x)).

  Definition replaced {A} (l : list A) (at_ : nat) (a : A) :=
    map (fun d => if Nat.eqb d at_ then a else nth d l a) (seq 0 (stores g)).

  (* The tree is followed in preorder with a stack of the boxes that are still open. A box is its least credit and its
     greatest, and is settled if the least is above a credit of the front or if the greatest loses. *)
  Fixpoint check_cover (front : dictionary (list (Z * list Z))) (entries : list json) (boxes :
    list (list Z * list (option Z))) :=
    match entries, boxes with
    | [], [] => Ok tt
    | Items [Number d; Number n] :: rest, (low, high) :: boxes =>
        if inside (Z.of_nat (stores g)) d && (0 <=? n) then
          check_cover front rest ((low, replaced high (Z.to_nat d) (Some (n - 1))) :: (replaced low (Z.to_nat d) n,
            high) :: boxes)
        else malformed "front.cover"
    | Number i :: rest, (low, _) :: boxes =>
        if existsb (fun x => all_stores g (fun d => nth d (snd x) 0 <=? nth d low 0)) (members front i)
        then check_cover front rest boxes
        else Invalid "covering: a box is not above its credit"
    | Null :: rest, (_, high) :: boxes =>
        if existsb (is_lost known (with_credits q high)) from then check_cover front rest boxes
        else Invalid "covering: no part shows that the top of a box loses"
    | _, _ => malformed "front.cover"
    end.

  Definition check_credit (x : list Z) :=
    well_formed (Nat.eqb (length x) (stores g)) "front.credits";;
    check_wins c known (at_credit x) from;;
    each (fun d => if nth d x 0 <=? 0 then Ok tt else check_loses known (at_credit (replaced x d (nth d x 0 - 1))) from)
         (seq 0 (stores g)).

  Definition check_front (least : list (list Z)) (cover : json) :=
    need (all_stores g (fun d => negb (overflows g d))) "overflow: with it, more credit may lose";;
    each check_credit least;;
    do entries <- list_of anything "front.cover" cover;
    check_cover (grouped fst (with_numbers least)) entries [(repeat 0 (stores g), repeat None (stores g))].

  Definition check_least_cap axes least :=
    need (0 <=? least) "malformed answer.least";;
    check_wins c known (with_cap g q axes least) from;;
    if least =? 0 then Ok tt else check_loses known (with_cap g q axes (least - 1)) from.

  Hypotheses (Sane : sane c) (Truthful : truthful c known).

  Lemma nth_replaced {A} (l : list A) at_ a default d : length l = stores g -> (d < stores g)%nat ->
    nth d (replaced l at_ a) default = if Nat.eqb d at_ then a else nth d l default.
  Proof. intros L D. unfold replaced. rewrite nth_map_seq by easy. now rewrite (nth_indep l a default) by lia. Qed.
  Lemma replaced_length {A} (l : list A) at_ a : length (replaced l at_ a) = stores g.
  Proof. unfold replaced. now rewrite map_length, seq_length. Qed.

  Section Front.
    Variable least : list (list Z).
    Hypotheses (Spills : all_stores g (fun d => negb (overflows g d)) = true)
               (Credits : forall x, In x least -> exists u, check_credit x = Ok u).

    Lemma more_credit x high : length x = stores g ->
      (forall d, (d < stores g)%nat -> at_most (Some (nth d x 0)) (nth d high None) = true) ->
      wins g (at_credit x) from -> wins g (with_credits q high) from.
    Proof.
      intros L Below. apply (easier_wins c); [easy|]. split; [easy|]. intros d D. split; [apply at_most_refl|].
      apply (proj1 (all_stores_iff _ _) Spills) in D as O. destruct (overflows g d); [easy|].
      unfold credit_of. cbn [with_credits credits]. rewrite nth_map_some by lia. auto.
    Qed.

    Lemma credit_wins x : In x least -> length x = stores g /\ wins g (at_credit x) from.
    Proof.
      intros [u H]%Credits. step H as ? L. step H as ? W. split; [|eapply check_wins_sound; eauto].
      unfold well_formed in L. now destruct (Nat.eqb_spec (length x) (stores g)).
    Qed.

    Lemma above_wins x : length x = stores g -> above least x -> wins g (at_credit x) from.
    Proof.
      intros L (y & [Ly W]%credit_wins & Below). rewrite (pointwise _ _ _ Ly L) in Below. revert W.
      apply more_credit; [easy|].
      intros d D. rewrite nth_map_some by lia. now apply Z.leb_le, Below.
    Qed.

    Let sized (box : list Z * list (option Z)) := length (fst box) = stores g /\ length (snd box) = stores g.
    Let holds_credit x (box : list Z * list (option Z)) := forall d, (d < stores g)%nat ->
      nth d (fst box) 0 <= nth d x 0 /\ at_most (Some (nth d x 0)) (nth d (snd box) None) = true.

    Lemma cover_sound x u entries : length x = stores g -> wins g (at_credit x) from -> forall boxes,
      check_cover (grouped fst (with_numbers least)) entries boxes = Ok u ->
      Exists (fun box => sized box /\ holds_credit x box) boxes -> above least x.
    Proof.
      intros L Wins. induction entries as [|entry entries IH]; intros [|[low high] boxes] H Box; try now inversion Box.
      apply Exists_cons in Box. destruct entry as [| |i| | |[|[] [|[] [|]]]|]; try easy; cbn [check_cover] in H.
      - destruct (existsb _ from) eqn:Lost; [|easy]. destruct Box as [[_ Box]|]; [|eauto].
        destruct (check_loses_sound c known Truthful (with_credits q high) from tt);
          [unfold check_loses; now rewrite Lost|].
        apply (more_credit x); [easy|apply Box|easy].
      - destruct (existsb _ _) eqn:Above; [|easy]. destruct Box as [[_ Box]|]; [|eauto].
        apply existsb_exists in Above as (y & [Y%in_with_numbers _]%in_members & Below). exists (snd y). split; [easy|].
        apply (pointwise _ _ (stores g)); [now apply credit_wins|easy|].
        intros d D. generalize (proj1 (Box d D)) (proj1 (all_stores_iff _ _) Below d D). simpl. lia.
      - destruct (_ && _); [|easy]. apply (IH _ H). destruct Box as [[[Low High] Box]|]; [|auto]. simpl in Low, High.
        destruct (Z.lt_ge_cases (nth (Z.to_nat n) x 0) n0); [left|right; left];
          (split; [split; simpl; auto using replaced_length|]); intros d D; specialize (Box d D); cbn [fst snd] in *;
          rewrite nth_replaced by easy; destruct (Nat.eqb_spec d (Z.to_nat n)) as [->|]; cbn [at_most] in *;
            (easy || lia).
    Qed.

    Lemma credit_is_minimal y x : In y least -> vector g x -> Forall2 Z.le x y -> above least x -> x = y.
    Proof.
      intros Y [L Natural] Below Wins%above_wins; [|easy]. destruct (credit_wins y Y) as [Ly _], (Credits y Y) as [u H].
      do 2 pass H. rewrite (pointwise _ _ _ L Ly) in Below. apply (nth_ext _ _ 0 0); [lia|]. rewrite L. intros d D.
      apply Z.le_antisymm; [auto|]. apply Z.nlt_ge. intros Less. rewrite Forall_nth in Natural.
      specialize (Natural d 0).
      destruct (each_from _ _ _ d H) as (? & _ & Loses); [apply in_seq; lia|]. destruct (nth d y 0 <=? 0) eqn:?; [lia|].
      apply (check_loses_sound c known Truthful _ _ _ Loses), (more_credit x); [easy| |easy]. intros d' D'.
      rewrite nth_map_some, nth_replaced by now rewrite ?replaced_length. specialize (Below d' D').
      destruct (Nat.eqb_spec d' d) as [->|]; simpl; lia.
    Qed.
  End Front.

  Theorem check_front_sound least cover u : check_front least cover = Ok u ->
    holds g (controllers c) (Front q from least).
  Proof.
    intros H. obtain H as Spills. step H as ? Each. pass H.
    assert (Credits : forall x, In x least -> exists u, check_credit x = Ok u).
    { intros y (? & _ & ?)%(each_from _ _ _ _ Each). eauto. }
    split; [|now apply credit_is_minimal]. intros y [L Natural]. split; [|now apply above_wins].
    intros W. apply (cover_sound least Spills Credits y _ _ L W _ H). left. split; [split; apply repeat_length|].
    intros d D. cbn [fst snd]. rewrite !nth_repeat. rewrite Forall_nth in Natural. split; [apply Natural; lia|easy].
  Qed.

  Lemma larger_cap axes a b : a <= b -> wins g (with_cap g q axes a) from -> wins g (with_cap g q axes b) from.
  Proof.
    intros L. apply (easier_wins c); [easy|]. split; [easy|]. intros d D. unfold cap_of, credit_of.
    cbn [with_cap caps credits].
    rewrite !nth_map_seq by easy.
    split; [destruct (existsb _ _); [simpl; lia|]|destruct (overflows g d)]; auto using at_most_refl.
  Qed.

  Theorem check_least_cap_sound axes least u :
    check_least_cap axes least = Ok u -> holds g (controllers c) (LeastCap q from axes least).
  Proof.
    intros H cap Natural. pass H. step H as ? Wins. apply check_wins_sound in Wins; [|easy].
    split; [|eauto using larger_cap].
    intros W. destruct (Z.eqb_spec least 0); [lia|]. apply Z.nlt_ge. intros Less.
    apply (check_loses_sound c known Truthful _ _ _ H), (larger_cap _ cap); [lia|easy].
  Qed.
End Least.
