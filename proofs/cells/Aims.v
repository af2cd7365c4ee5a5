(* An opponent keeps the levels in the cells, or ends the play, by the amounts that end nearest to each step's aim. *)
From Megcert Require Export Spoilers Partition.

Section Aims.
  (* The opponent takes the edge [chosen] in each of its own cells. The aim -2 asks for the highest amount. *)
  Variables (c : context) (q : question) (cells : partition) (chosen : Z -> Z) (aims : Z -> Z -> list Z).
  Let g := the_game c.
  Let n := stores g.

  Definition nearest (aim level least most : Z) := if aim =? -2 then most else Z.min (Z.max (aim - level) least) most.

  Definition edges_in (k : Z) :=
    let v := cell_place cells k in if owner g v then leaving c v else [chosen k].
  Definition aimed_way (k e : Z) :=
    let b := cell_box cells k in
    let aim := aims k e in
    let sides := tabulate n (fun d =>
      let (low, high) := span_at b d in
      match least_amount g q d e, most_amount g q d e with
      | Some least, Some most =>
          let aim := nth d aim 0 in
          let largest := nearest aim low least most in
          let smallest := match high with Some high => nearest aim high least most | None => if aim =? -2 then most
            else least end in
          ((smallest, Some largest), (low + largest, after high (Some smallest) None))
      | _, _ => ((0, None), (low, None))
      end) in
    {| from_cell := k;  by_edge := e;  to_place := target g e;  before := b;
       amounts := tabulate n (fun d => fst (nth d sides (0, None, (0, None))));
       ends := tabulate n (fun d => snd (nth d sides (0, None, (0, None)))) |}.

  Definition check_aims (layers : list layer) :=
    need (forallb (fun k => let v := cell_place cells k in
                    if owner g v then chosen k <? 0 else inside (edges g) (chosen k) && (source g (chosen k) =? v))
                  (upto (size cells))) "legal: not a choice";;
    do links <- links_of g q cells (fun _ =>
      -1) (flat_map' (fun k => map' (aimed_way k) (edges_in k)) (upto (size cells)));
    peel Opponent (fun k => priority g (cell_place cells k)) links layers.

  (** * The cells are a spoiler, whose nodes are the states. *)

  Variables (layers : list layer) (u : unit) (any : choice).
  Hypotheses (Sane : sane c) (Terms : sane_terms g q) (Checked : check_aims layers = Ok u).

  Let cell (a : spot) := cell_at cells (fst a) (snd a).
  Let o := {|
    stands := fst;  keeps a := held g cells (fst a) (snd a);  permits a := edges_in (cell a);  goes _ e := target g e;
    picks a e d := nearest (nth d (aims (cell a) e) 0) (snd a d) (low g q d e) (high g q d e) |}.

  Lemma choices_are_legal a : keeps o a ->
    answers g Opponent (fst a) (fun e => e) (permits o a) /\ forall e, In e (permits o a) -> leaves g (fst a) e.
  Proof.
    intros (K & Over & _). assert (H := Checked). obtain H as Legal. apply (proj1 (all_upto _ _) Legal) in K.
    clear H Legal. cbn [permits o]. unfold answers, edges_in, cell. cbv zeta in *. rewrite Over in *.
    destruct (owner g _).
    - split; [split; [easy|]|apply (leaving_sane c Sane)]. intros _ e ?%(leaving_sane c Sane). eauto.
    - apply andb_prop in K as [E%inside_iff Source%Z.eqb_eq]. split; [easy|now intros e [<-|[]]].
  Qed.

  Lemma aim_is_kept a e : contains n (cell_box cells (cell a)) (snd a) -> within (edges g) e ->
    let w d := if refills g d e then refill g q any d else picks o a e d in
    contains n (amounts (aimed_way (cell a) e)) w /\ contains n (ends (aimed_way (cell a) e)) (fun d => snd a d + w d).
  Proof.
    intros B E w. enough (forall d, (d < n)%nat -> spans (span_at (amounts (aimed_way (cell a) e)) d) (w d) /\
      spans (span_at (ends (aimed_way (cell a) e)) d) (snd a d + w d)) as H by (split; intros d D; now apply H).
    intros d D. generalize (B d D) (proj2 (Terms d D) _ E). unfold w. cbn [aimed_way amounts ends picks o].
    rewrite !span_tabulate, nth_tabulate by easy. unfold least_amount, most_amount, refill, cap, cap_of, spans, nearest.
    generalize (snd a d) (nth d (aims (cell a) e) 0) (span_at (cell_box cells (cell a)) d). clear.
    intros level aim [? []]; destruct (refills _ _ _); try destruct (nth d (caps q) None); try destruct (overflows g d);
      destruct (aim =? -2); simpl; lia.
  Qed.

  Lemma aims_spoil : spoils g q any o.
  Proof.
    assert (H := Checked). pass H. step H as links Links.
    assert (Step : forall a e, alive g q any o a -> In e (permits o a) -> let b := advance g q any o a e in
      safe g q any (snd b) ->
        keeps o b /\ exists k, In k links /\ tail k = cell a /\ head k = cell b /\ outcome k = -1 /\
        bounds (rises k) (measures g q any (snd a)) (measures g q any (snd b))).
    { intros a e [Keeps Safe] E b Safe'. destruct (proj2 (choices_are_legal a Keeps) e E) as [W _].
      destruct Keeps as (K & _ & B), (aim_is_kept a e B W) as [Amounts Ends].
      apply (fun I => links_follow g q cells _ any _ _ (aimed_way (cell a) e) _ _ (snd b)
                        Links I B Amounts Ends (fun _ _ => eq_refl) Safe Safe').
      rewrite flat_map'_eq. apply in_flat_map. exists (cell a). rewrite in_upto, map'_eq. auto using in_map. }
    split; [intros a [Keeps _]; now apply choices_are_legal| |].
    - intros a e Alive E. pose proof (proj2 (choices_are_legal a (proj1 Alive)) e E) as Leaves. split; [easy|].
      split; [|now intros [? _]%(Step a e Alive E)]. intros d D. generalize (proj2 (Terms d D) e (proj1 Leaves)).
      simpl. unfold nearest. clear. destruct (_ =? -2); lia.
    - intros run Leads.
      destruct (peel_along _ _ _ _ _ (fun i => cell (run i)) (fun _ => -1) (fun i => measures g q any (snd (run i))) H)
        as (m & Least & Odd).
      + intros i. destruct (Leads i) as (Alive & e & E & Next), (Leads (S i)) as [[_ Safe] _]. rewrite Next in *.
        now apply Step.
      + intros k (_ & _ & _ & ->)%(links_come_from _ _ _ _ _ _ _ Links) Often. now apply (often_mono _ _ Often).
      + exists m. split; [|easy]. revert Least. apply least_recurring_ext. intros i. f_equal. apply (Leads i).
  Qed.

  Theorem holding_spoils v b start : is_some (holding g q cells v b) = true ->
    (safe g q any (fun d => cut g q any d (start d)) -> contains n b start) -> spoiled g q any v start.
  Proof.
    intros Holding B Safe. exists o, v. split; [apply aims_spoil|]. split; [|easy].
    destruct (holding _ _ _ _ b) eqn:E; [|easy]. now apply (holding_holds _ _ _ any _ _ _ start _ E (B Safe)).
  Qed.
End Aims.
