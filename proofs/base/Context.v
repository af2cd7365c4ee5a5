(* Checks that the game and the controllers are sane, which every part assumes. *)
From Megcert Require Export Following.

Section Context.
  Variables (g : game) (q : question) (cs : list controller) (as_json : list json) (its_version : Z) (chance : bool).

  Definition context_of :=
    let out := grouped (source g) (upto (edges g)) in
    let all := upto (states g) in
    {| the_game := g;  claim := q;  controllers := cs;  written := as_json;  version := its_version;  is_fair := chance;
       leaving := members out;
       has_coins := existsb (coin g) all;
       has_gadgets := existsb (fun v => negb (Z.even (priority g v))) all &&
                      existsb (fun v => coin g v && negb (priority g v =? 0) &&
                        negb (is_empty (tl (members out v)))) all |}.

  Definition checked_context :=
    let c := context_of in
    let all := upto (edges g) in
    need (all_stores g (fun d => (0 <=? error g d) && (0 <=? spread g d) && (0 <? per_round g d))) "malformed claim";;
    need (all_stores g (fun d => forallb (fun e => let w := weight g d e in fst w <=? snd w) all))
      "malformed game.edges.weight: a range is empty";;
    need (forallb (fun e => inside (states g) (source g e) && inside (states g) (target g e)) all)
      "malformed game.edges";;
    need (forallb (fun v => negb (is_empty (leaving c v)) && (0 <=? priority g v) &&
                            (negb (coin g v) || same_player (owner g v) Opponent)) (upto (states g)))
      "malformed game: a state has no edge, a negative priority, or a coin of the controller's";;
    need (all_stores g (fun d => negb (overflows g d) || forallb (fun e => negb (refills g d e)) all))
      "overflow: such a store has no refill";;
    need (forallb (fun c => match c with Table t => is_sane_table g t | _ => true end) cs)
      "legal: a move does not follow its edge";;
    Ok c.

  Lemma leaving_iff v e : In e (leaving context_of v) <-> leaves g v e.
  Proof. cbn [context_of leaving]. now rewrite in_members, in_upto. Qed.

  Lemma none_upto f n : existsb f (upto n) = false -> forall i, within n i -> f i = false.
  Proof.
    intros N i I%in_upto. apply not_true_iff_false. intros F. now rewrite (proj2 (existsb_exists _ _)) in N by eauto.
  Qed.

  Theorem checked_context_sane c : checked_context = Ok c -> sane c /\ the_game c = g /\ controllers c = cs.
  Proof.
    intros H. obtain H as Stores. obtain H as Ranges. obtain H as Ends. obtain H as States. obtain H as Refills.
    obtain H as Tables. injection H as <-. rewrite all_stores_iff in Stores, Ranges, Refills.
    rewrite all_upto in Ends, States.
    split; [|easy]. split; cbn [context_of the_game controllers has_coins has_gadgets].
    - split; [intros d D%Stores; lia|]. split; [|split].
      + intros d e D%Ranges E%(proj1 (all_upto _ _) D). now apply Z.leb_le.
      + now intros e [?%inside_iff ?%inside_iff]%Ends%andb_prop.
      + intros v [[Edge _]%andb_prop Coin]%States%andb_prop. split.
        * destruct (leaving context_of v) as [|e] eqn:L; [easy|]. exists e. apply leaving_iff. rewrite L. now left.
        * intros C. rewrite C in Coin. now apply same_player_iff.
    - intros d e D%Refills E O. rewrite O in D. now apply negb_true_iff, (proj1 (all_upto _ _) D).
    - apply leaving_iff.
    - intros t T%(proj1 (forallb_forall _ _) Tables). now apply is_sane_table_sound.
    - apply none_upto.
    - intros None%andb_false_iff. split; [intros v V%States; lia|].
      destruct None as [N|N]; [left|right]; intros v V%(none_upto _ _ N).
      + now apply negb_false_iff.
      + intros C. rewrite C in V. destruct (Z.eqb_spec (priority g v) 0); [now left|right].
        intros e e' E%leaving_iff E'%leaving_iff. cbn [context_of leaving] in *.
        destruct (members _ v) as [|? []]; try easy. destruct E as [<-|[]], E' as [<-|[]]. easy.
  Qed.
End Context.
