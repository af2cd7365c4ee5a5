(* The part `play`: a play that a table allows, and that its player does not win. *)
From Megcert Require Import Hints Refuting.

(* The moves of a controller, by their numbers in the file. *)
Definition read_moves (j : json) :=
  do tails <- read (list_of integer) j "tail";
  do vias <- read (list_of integer) j "edge";
  do heads <- read (list_of integer) j "head";
  do cases <- (if has j "case" then read (list_of integer) j "case" else Ok (map' (fun _ => 0) tails));
  Ok (map' (fun '(u, (e, (v, case))) => (u, {| move_edge := e;  move_head := v;  move_case := case |}))
           (zip tails (zip vias (zip heads cases)))).

Definition a_stretch (g : game) (size : Z) (moves : array (Z * move)) : reader (stretch pick) := fun what j =>
  match j with
  | Items (steps :: times :: rows) =>
      do steps <- list_of (index size) what steps;
      do times <- at_least 1 what times;
      do rows <- each (exactly (count steps) (per_store g integer) what) rows;
      do picks <- match rows with
                  | [] => Ok (map' (fun _ => ([], [])) steps)
                  | [extras; errors] => Ok (zip extras errors)
                  | _ => malformed what
                  end;
      Ok (map' (fun '(i, (extras, errors)) =>
            let (u, m) := item moves i in {| from_place := u;  by_move := m;  extras := extras;
              misreading := errors |})
          (zip steps picks), times)
  | _ => malformed what
  end.

Section Refutation.
  Variables (c : context) (t : table) (tested : nat -> bool).
  Variables (root : Z) (first : list (option Z)) (prefix cycle : list (stretch pick)) (errors : list Z).
  Let g := the_game c.
  Let q := claim c.

  (* Against an opponent the controller picks its numbers for "any". These outlast the prefix and two laps. *)
  Definition outlasting := 1 + 3 * fold_left (fun sum '(steps, times) => fold_left (fun sum a => fold_left (fun sum d =>
    sum + Z.abs (times * low g q d (move_edge (by_move a)))) (seq 0 (stores g)) sum) steps sum) (app' prefix cycle) 0.
  Definition fill_for := if plays_for t then None else Some (Z.of_N (Z.to_N outlasting)).

  Definition is_credit := all_stores g (fun d =>
    match nth d first None, credit_of q d with
    | Some level, Some least => (least <=? level) && (level <=? least + if plays_for t then spread g d else 0)
    | level, least => negb (is_some level || is_some least)
    end).

  Definition check_refutation :=
    need (terms_fit g q) "malformed cap or threshold";;
    need is_credit "initial: the levels at the start are not the credit";;
    need (existsb (Z.eqb root) (first_places t) && existsb (Z.eqb (state_at t root)) (starts g))
      "initial: the play starts elsewhere";;
    need (is_sensed g errors) "sensor: an error is too large";;
    let r := replay g q fill_for first prefix cycle in
    do last <- check_moves g q t tested root first prefix cycle r;
    let keeps := keeps_levels c q r in
    let lost := "replay: the strategy does not lose this play" in
    if plays_for t then
      if negb keeps then Ok tt else
      match least_priority c t (in_first r) with
      | None => need (is_stuck c q t tested r last errors) lost
      | Some m =>
          need (negb (Z.even m)) lost;;
          need (negb (is_fair c) || forallb (fun s => snd s =? 1) cycle) "trap: a stretch of the cycle repeats";;
          need (negb (has_coins c) || is_trap c q t tested (in_first r)) "trap: a coin can leave the cycle"
      end
    else
      need (negb (is_fair c) && all_stores g (fun d => negb (overflows g d))) "follows: no such opponent is checked";;
      let survives := keeps && holds_up c r in
      match least_priority c t (in_first r) with
      | None => need (is_stuck c q t tested r last errors) lost;;
                covered survives "an opponent that lacks a move only after the controller has run out"
      | Some m => need (survives && Z.even m) lost
      end.

  Theorem check_refutation_sound u : sane c -> sane_table g t -> check_refutation = Ok u ->
    ~ wins_by g q (table_strategy t) (fun _ => 0) (starts g).
  Proof.
    intros Sane Table H Wins. unfold wins_by in Wins. obtain H as Terms. obtain H as Credit. obtain H as Root.
    obtain H as Errors.
    step H as last Moves.
    apply (terms_fit_sane _ _ (game_sane c Sane)) in Terms. unfold is_credit in Credit.
    rewrite all_stores_iff in Credit.
    apply andb_prop in Root as [(r & Root & <-%Z.eqb_eq)%existsb_exists (v & Start & <-%Z.eqb_eq)%existsb_exists].
    assert (Any : forall d, (d < stores g)%nat -> nth d first None = None -> credit_of q d = None).
    { intros d D%Credit E. rewrite E in D. now destruct (credit_of q d). }
    assert (Starts : forall any d, (d < stores g)%nat -> let x := true_start g q first any d in
      credit g q any d <= x <= credit g q any d + if nth d (credits q) None then if plays_for t then spread g d else 0
        else 0).
    { intros any d D. generalize (Credit d D). unfold true_start, credit, credit_of. clear.
      destruct (nth d first None), (nth d (credits q) None); simpl; lia. }
    cbv zeta in H. unfold fill_for in *. cbn [side table_strategy] in Wins. destruct (plays_for t).
    - destruct Wins as [any Wins]. specialize (Wins root _ Root Start (Starts any)).
      assert (Fill : forall d f, None = Some f -> any_credit any d = f /\ Z.of_N (any_size any d) = f) by easy.
      erewrite controller_keeps_levels in H by eassumption. cbn [negb] in H.
      destruct (least_priority _ _ _) as [m|] eqn:Least.
      + obtain H as Odd. pass H. apply need_ok, orb_prop in H. rewrite negb_true_iff in H.
        erewrite controller_is_even in Odd; eassumption || easy.
      + apply need_ok in H. edestruct stays_safe with (i := entry prefix) as [Safe Ready]; try eassumption; [now left|].
        revert Ready. eapply stuck_is_not_ready; eassumption.
    - set (size := Z.to_N outlasting) in *. set (any := {| any_credit _ := Z.of_N size; any_size _ := size |}).
      specialize (Wins any root Root Start). obtain H as Plain. apply andb_prop in Plain as [_ Spills].
      assert (Fill : forall d f, Some (Z.of_N size) = Some f -> any_credit any d = f /\ Z.of_N (any_size any d) = f)
        by now intros d f [= <-].
      apply (opponent_prevails_alike _ _ _ _ _ _ (true_start g q first any)) in Wins.
      2: { intros d D. generalize (Starts any d D). clear. simpl. destruct (nth _ _ _); lia. }
      assert (Some (Z.of_N size) <> None) by easy. destruct (least_priority _ _ _) as [m|] eqn:Least.
      + apply need_ok, andb_prop in H as [[Keeps Holds]%andb_prop Even].
        erewrite opponent_is_odd in Even; eassumption || easy.
      + obtain H as Stuck. apply covered_ok, andb_prop in H as [Keeps Holds].
        assert (Lasts : lasts prefix cycle (entry prefix)) by now left.
        eapply stuck_is_not_ready; try eassumption; [|apply Wins]; (eapply never_runs_out || eapply all_is_possible);
          eassumption.
  Qed.
End Refutation.

Definition play (c : context) (j : json) :=
  let g := the_game c in
  record "part" ["kind"; "controller"; "start"; "levels"; "prefix"; "cycle"] ["error"] j;;
  do (number, t) <- read_table c j;
  means_allowed g (claim c);;
  do first <- read (per_store g an_amount) j "levels";
  let tested := tested_stores g (as_written c number) in
  need (all_stores g (fun d => negb (nth d tested false) || is_some (nth d first None) && is_some (cap_of (claim c) d)))
    "initial: a level that is read is any";;
  do root <- read (index (places t)) j "start";
  do moves <- read_moves (as_written c number);
  let stretches := list_of (a_stretch g (count moves) (array_of (-1, by_move no_pick) moves)) in
  do prefix <- read stretches j "prefix";
  do cycle <- read stretches j "cycle";
  do errors <- (if has j "error" then read (per_store g integer) j "error" else Ok []);
  check_refutation c t (fun d => nth d tested false) root first prefix cycle errors;;
  Ok [(claim c, Refuted number)].

Theorem play_sound : sound play.
Proof.
  intros c j facts Sane H. pass H. step H as [number t] T. do 8 pass H. step H as u Refuted. injection H as <-.
  apply (read_table_ok _ _ _ _ Sane) in T as [Nth Legal]. intros f [<-|[]]. exists t.
  eauto using check_refutation_sound.
Qed.
