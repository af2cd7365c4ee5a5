(* An opponent keeps the levels in the cells, or ends the play, by the amounts that end nearest to each step's aim. *)
From Megcert Require Export Strategies Partition.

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

  (** * No strategy wins. The play that refutes it takes its first move that the opponent permits. *)

  Variables (layers : list layer) (u : unit) (any : choice) (s : strategy) (root : place s) (start : levels).
  Hypotheses (Sane : sane c) (Terms : sane_terms g q) (Gadgetless : gadgetless g) (Checked : check_aims layers = Ok u).
  Hypotheses (Side : side s = Controller) (Wins : controller_prevails g q any s root start (fun _ => 0)).

  Let x (past : list (turn (place s))) : levels := level g q any start past.
  Let cell past := cell_at cells (state_after s root past) (x past).
  Let taking past (m : Z * place s) := {|
    edge := fst m;  next := snd m;
    amount d := nearest (nth d (aims (cell past) (fst m)) 0) (x past d) (low g q d (fst m)) (high g q d (fst m)) |}.
  Let permits past (m : Z * place s) := existsb (Z.eqb (fst m)) (edges_in (cell past)).
  Let pick past := taking past match find (permits past) (moves s (here s root past) (x past)) with Some m => m
    | None => (0, root) end.
  Let good past := possible g q any s root start past /\ held g cells (state_after s root past) (x past).

  Lemma some_move_is_permitted past : good past -> exists m,
    pick past = taking past m /\ In m (moves s (here s root past) (x past)) /\ In (fst m) (edges_in (cell past)).
  Proof.
    intros (P & K & Over & _). unfold pick. destruct (find _ _) as [m|] eqn:F.
    { apply find_some in F as [? (e & ? & <-%Z.eqb_eq)%existsb_exists]. eauto. }
    enough (exists m, In m (moves s (here s root past) (x past)) /\ In (fst m) (edges_in (cell past)))
      as (m & M%(find_none _ _ F) & E).
    { apply not_true_iff_false in M. destruct M. apply existsb_exists. eauto using Z.eqb_refl. }
    destruct (proj1 Wins _ P) as (Safe & Ready & _), (Ready _ (reads_exactly _ _ _ _ (game_sane c Sane) Safe))
      as (Moves & Own & Rival).
    assert (H := Checked). obtain H as Legal. apply (proj1 (all_upto _ _) Legal) in K. clear H Legal F.
    unfold edges_in, cell. cbv zeta in K. rewrite Over, Side in *. fold (x past) in *. destruct (owner g _).
    - destruct (moves _ _ _) as [|[e p] ?]; [now destruct Own|]. exists (e, p). split; [now left|].
      apply (leaving_sane c Sane), (Moves e p). now left.
    - apply andb_prop in K as [E%inside_iff Source%Z.eqb_eq]. destruct (Rival ltac:(easy) _ (conj E Source)) as [p M].
      eexists. split; [exact M|now left].
  Qed.

  Lemma aim_is_kept past m : contains n (cell_box cells (cell past)) (x past) -> within (edges g) (fst m) ->
    let a d := if refills g d (fst m) then refill g q any d else amount (taking past m) d in
    contains n (amounts (aimed_way (cell past) (fst m))) a /\
    contains n (ends (aimed_way (cell past) (fst m))) (fun d => x past d + a d).
  Proof.
    intros B E a. enough (forall d, (d < n)%nat -> spans (span_at (amounts (aimed_way (cell past) (fst m))) d) (a d) /\
      spans (span_at (ends (aimed_way (cell past) (fst m))) d) (x past d + a d)) as H by (split; intros d D;
        now apply H).
    intros d D. generalize (B d D) (proj2 (Terms d D) _ E). unfold a. cbn [aimed_way amounts ends taking amount].
    rewrite !span_tabulate, nth_tabulate by easy. unfold least_amount, most_amount, refill, cap, cap_of, spans, nearest.
    generalize (x past d) (nth d (aims (cell past) (fst m)) 0) (span_at (cell_box cells (cell past)) d). clear.
    intros level aim [? []]; destruct (refills _ _ _); try destruct (nth d (caps q) None); try destruct (overflows g d);
      destruct (aim =? -2); simpl; lia.
  Qed.

  Theorem aims_refute : held g cells (sits s root) (x []) -> False.
  Proof.
    intros Initial. assert (H := Checked). pass H. step H as links Links.
    assert (Step : forall past, good past -> good (pick past :: past) /\ exists k,
      In k links /\ tail k = cell past /\ head k = cell (pick past :: past) /\ outcome k = -1 /\
      bounds (rises k) (measures g q any (x past)) (measures g q any (x (pick past :: past)))).
    { intros past Good. destruct (some_move_is_permitted _ Good) as ([e p] & -> & M & E).
      destruct Good as (P & K & Over & B).
      destruct (proj1 Wins _ P) as (Safe & Ready & _).
      pose proof (reads_exactly _ _ _ _ (game_sane c Sane) Safe) as Reads.
      destruct (proj1 (Ready _ Reads) e p M) as [[W _] Target].
      assert (P' : possible g q any s root start (taking past (e, p) :: past)).
      { do 2 (split; [easy|]). split; [eauto|]. intros d D. rewrite Side. generalize (proj2 (Terms d D) e W).
        simpl. unfold nearest. clear. destruct (_ =? -2); lia. }
      destruct (aim_is_kept past (e, p) B W) as [Amounts Ends].
      destruct (fun I => links_follow g q cells _ any _ _ (aimed_way (cell past) e)
        (x past) _ (x (taking past (e, p) :: past))
                  Links I B Amounts Ends (fun _ _ => eq_refl) Safe (proj1 (proj1 Wins _ P'))) as [Held Link].
      - rewrite flat_map'_eq. apply in_flat_map. exists (cell past). rewrite in_upto, map'_eq. auto using in_map.
      - cbn [to_place aimed_way] in *. rewrite <- Target in *. easy. }
    assert (Good : forall i, good (past_of (play_of pick) i)).
    { intros i. rewrite past_of_play_of. induction i; [easy|now apply Step]. }
    destruct (peel_along _ _ _ _ _ (fun i => cell (past_of (play_of pick) i)) (fun _ => -1)
                (fun i => measures g q any (x (past_of (play_of pick) i))) H) as (m & Least & Odd).
    - intros i. specialize (Good i). rewrite !past_of_play_of in *. now apply Step.
    - intros k (_ & _ & _ & ->)%(links_come_from _ _ _ _ _ _ _ Links) Often. now apply (often_mono _ _ Often).
    - unfold parity_of in Odd.
      rewrite (gadgetless_even _ _ _ _ _ _ _ Wins (play_of pick) m (game_sane c Sane) Gadgetless) in Odd;
        [easy|intros i; apply Good|]. revert Least. apply least_recurring_ext. intros i. f_equal. apply Good.
  Qed.
End Aims.
