(* The facts that the parts have proved, and who wins by them. *)
From Megcert Require Export Easier Judging.

Definition key_of (f : finding) := match f with Won v | Lost v | Kept _ v _ | Region _ v _ => v | _ => -1 end.
Definition knowledge := dictionary (list (question * finding)).
Definition known_from (facts : list (question * finding)) : knowledge := grouped (fun f => key_of (snd f)) facts.
Definition truthful (c : context) (known : knowledge) := forall i f, In f (members known i) -> true_fact c f.

Lemma known_from_truthful c facts : (forall f, In f facts -> true_fact c f) -> truthful c (known_from facts).
Proof. intros T i f [I _]%in_members. auto. Qed.

Section Known.
  Variables (c : context) (known : knowledge).
  Local Notation g := (the_game c).

  Definition knows (q : question) (at_ : Z) (fits : finding -> bool) :=
    existsb (fun f => fits (snd f) && same_question (fst f) q) (members known at_).
  Definition is_won q v := knows q v (fun f => match f with Won w => w =? v | _ => false end).
  Definition is_lost q v := knows q v (fun f => match f with Lost w => w =? v | _ => false end).

  (* Where overflow loses, facts about "any" do not say which number they put for it, so they cannot be joined. *)
  Definition joinable q (l : list Z) :=
    covered (definite g q || is_empty (tl l)) "any credit for several starts where overflow loses".

  Definition check_wins q from :=
    need (forallb (is_won q) from) "covering: no part shows that the controller wins";; joinable q from.
  Definition check_loses q from := need (existsb (is_lost q) from) "covering: no part shows that the opponent wins".

  Definition check_table q from n floor (t : table) :=
    let rooted := grouped (state_at t) (first_places t) in
    need (forallb (fun v => negb (is_empty (members rooted v))) from) "initial: the strategy has no place at a start";;
    need (forallb (fun r => knows q r (fun f =>
      match f with
      | Kept m p proved =>
          Nat.eqb m n && (p =? r) && all_stores g (fun d => nth d floor 0 <=? Z.max 0 (nth d proved 0))
      | _ => false
      end)) (first_places t)) "covering or margin: no part shows that the strategy wins and keeps those levels";;
    if plays_for t then joinable q (first_places t) else Ok tt.

  Definition check_accepted q from n floor :=
    check_judged c q n;;
    match nth_error (controllers c) n with
    | Some (Table t) => check_table q from n floor t
    | Some (Walk prefix cycle) =>
        need (all_stores g (fun d => nth d floor 0 <=? 0)) "margin: a level may fall lower";;
        let begins (l : stretches) :=
          match l with (e :: _, times) :: _ => if 0 <? times then Some e else None | _ => None end in
        need match begins (app' prefix cycle) with Some e => forallb (Z.eqb (source g e)) from | None => false end
          "covering: the walk starts elsewhere";;
        need (knows q (-1) (fun f => match f with Walked m => Nat.eqb m n | _ => false end))
          "covering: no part shows that the walk wins"
    | None => malformed "answer.controller"
    end.

  Definition check_rejected q from n :=
    check_judged c q n;;
    need (same Z.eqb from (starts g) && knows q (-1) (fun f => match f with Refuted m => Nat.eqb m n | _ => false end))
      "covering: no play refutes the strategy".

  Hypotheses (Sane : sane c) (Truthful : truthful c known).

  Lemma knows_sound q at_ fits : knows q at_ fits = true -> exists f, fits f = true /\ true_fact c (q, f).
  Proof. intros ([q' f] & I%Truthful & [F E%same_question_eq]%andb_prop)%existsb_exists. simpl in *. subst. eauto. Qed.

  Lemma joinable_sound q l u : joinable q l = Ok u -> (length l <= 1)%nat \/ definite g q = true.
  Proof. intros [?|E]%covered_ok%orb_prop; [auto|left]. destruct l as [|? []]; simpl; (easy || lia). Qed.

  Lemma check_wins_sound q from u : check_wins q from = Ok u -> wins g q from.
  Proof.
    intros H. obtain H as Won. apply (common_choice (wins_with g q)).
    - destruct (joinable_sound _ _ _ H); eauto using larger_wins.
    - rewrite forallb_forall in Won. intros v ([] & F & T)%Won%knows_sound; try easy. now apply Z.eqb_eq in F as ->.
  Qed.

  Lemma check_loses_sound q from u : check_loses q from = Ok u -> ~ wins g q from.
  Proof.
    intros (v & V & ([] & F & T)%knows_sound)%need_ok%existsb_exists [any W]; try easy.
    apply Z.eqb_eq in F as ->. now apply (T any), W.
  Qed.

  Lemma check_table_sound q from n floor t u : nth_error (controllers c) n = Some (Table t) ->
    check_table q from n floor t = Ok u ->
    rooted (table_strategy t) from /\ wins_by g q (table_strategy t) (fun d => nth d floor 0) from.
  Proof.
    intros N H. obtain H as Rooted. obtain H as Kept. rewrite forallb_forall in Rooted, Kept. split.
    { intros v V%Rooted. destruct (members _ v) as [|r] eqn:M; [easy|]. exists r.
      apply (in_members (state_at t) (first_places t)). rewrite M. now left. }
    assert (Each : forall r, In r (first_places t) -> prevails_from g q (table_strategy t) r (fun d => nth d floor 0)).
    { intros r ([| |m p proved| | |] & F & T)%Kept%knows_sound; try easy. destruct T as (t' & N' & P).
      apply andb_prop in F as [[->%Nat.eqb_eq ->%Z.eqb_eq]%andb_prop Floor]. rewrite N in N'. injection N' as <-.
      unfold prevails_from in *. destruct (side _); [|easy]. destruct P as [any P]. exists any. intros start May.
      apply (lower_floor _ _ _ _ _ _ _ (P start May)). intros d D%(proj1 (all_stores_iff _ _) Floor). lia. }
    unfold prevails_from, wins_by in *. cbn [side table_strategy] in *.
    destruct (plays_for t); [|intros; now apply Each].
    apply common_choice in Each as [any P]; [exists any; intros; now apply P|].
    destruct (joinable_sound _ _ _ H); [now left|right]. intros a b r L. now apply larger_prevails.
  Qed.

  Lemma check_accepted_sound q from n floor u :
    check_accepted q from n floor = Ok u -> holds g (controllers c) (Accepted q from n floor).
  Proof.
    intros H. step H as ? Judged. apply (check_judged_sound _ _ _ _ Sane) in Judged as (controller & N & Judged).
    exists controller. do 2 (split; [easy|]). rewrite N in H. clear Judged. destruct controller as [t|prefix cycle].
    { eapply check_table_sound; eauto. }
    obtain H as Floor. obtain H as Begins. apply need_ok, knows_sound in H as ([] & F & T); try easy.
    apply Nat.eqb_eq in F as ->. destruct T as (? & ? & N' & any & P). rewrite N in N'. injection N' as <- <-. split.
    - intros v V. eexists. split; [now left|]. unfold unrolled. rewrite <- flat_map_app, <- app'_eq.
      destruct (app' _ _) as [|[[|e] times]]; try easy. destruct (0 <? times) eqn:T; [|easy].
      apply (proj1 (forallb_forall _ _) Begins), Z.eqb_eq in V. simpl. destruct (Z.to_nat times) eqn:?; [lia|easy].
    - exists any. intros r start [<-|[]] _ May. apply (lower_floor _ _ _ _ _ _ _ (P start May)).
      intros d D%(proj1 (all_stores_iff _ _) Floor). lia.
  Qed.

  Lemma check_rejected_sound q from n u : check_rejected q from n = Ok u -> holds g (controllers c) (Rejected q from n).
  Proof.
    intros H. step H as ? Judged. apply (check_judged_sound _ _ _ _ Sane) in Judged as (controller & N & Judged).
    apply need_ok, andb_prop in H as [->%(same_eq _ (fun a b => proj1 (Z.eqb_eq a b))) ([] & F & T)%knows_sound];
      try easy.
    apply Nat.eqb_eq in F as ->. destruct T as (t & N' & ?). rewrite N in N'. injection N' as ->. now exists (Table t).
  Qed.
End Known.
