(* The part `cells`, of a controller that reads its levels or of an opponent. *)
From Megcert Require Import Rules Aims.

Definition read_cell_layers (g : game) (cells : partition) (with_coins : bool) (j : json) :=
  read (list_of (a_layer (size cells) (Some (2 * Z.of_nat (stores g))) with_coins)) j "layers".

(** * A controller's *)

(* A win may pick the amount of a refill that no cap stops. This one passes every test of the cells' trees. *)
Definition plenty_for (trees : json) := Z.to_N (fold_left (fun most t => fold_left (fun most entry =>
  match entry with Items [_; Number bound] => Z.max most bound | _ => most end) (entries t) most) (entries trees) 0).

Definition is_entered (c : context) (q : question) (cells : partition) (p : Z) (b : box) :=
  is_nonnegative c b && is_under_caps c q b && is_some (holding (the_game c) q cells p b).
Definition up_from (g : game) (least : levels) : box :=
  tabulate (stores g) (fun d => (least d, Some (least d + spread g d))).

Definition controller_cells (c : context) (j : json) :=
  let g := the_game c in
  record "part" ["kind"; "controller"; "cap"; "threshold"; "credit"; "start"; "trees"; "layers"] [] j;;
  do (number, t) <- read_table c j;
  do credits <- read (per_store g an_amount) j "credit";
  do q <- read_terms g j credits;
  means_allowed g q;;
  need (same_player (plays_for t) Controller) "follows: the strategy is the opponent's";;
  let tested := tested_stores g (as_written c number) in
  need (all_stores g (fun d => negb (nth d tested false) || is_capped q d))
    "capacity: a level that is read has no cap";;
  do cells <- read (a_partition g q (places t)) j "trees";
  do layers <- read_cell_layers g cells (has_coins c) j;
  let plenty := plenty_for (field j "trees") in
  do ways <- check_rules c q t cells plenty layers;
  do start <- read (per_store g natural) j "start";
  let any := {| any_credit d := nth d start 0;  any_size _ := plenty |} in
  need (all_stores g (fun d => (credit g q any d =? nth d start 0) ||
    negb (is_some (credit_of q d) || nth d tested false)))
    "initial: the levels at the start are not the credit";;
  need (is_under_caps c q (up_from g (any_credit any))) "overflow: the store has no cap, or the credit is above it";;
  let are_entered least := let b := up_from g least in forallb (fun r => is_entered c q cells r b) (first_places t) in
  need (are_entered (any_credit any)) "initial: the levels start outside the cells";;
  covered (are_entered (credit g q any)) "cells that do not hold the cap, where any credit fills the store";;
  let floor := tabulate (stores g) (fun d => lowest q ways (Z.min (nth d start 0) (credit g q any d)) d) in
  Ok (app' (flat_map' (fun r => [(q, Won (state_at t r)); (q, Kept number r floor)]) (first_places t))
           (map' (fun p => (with_credits q [], Region Controller (state_at t p) (is_entered c q cells p)))
             (upto (places t)))).

Lemma controller_cells_sound : sound controller_cells.
Proof.
  intros c j facts Sane H. unfold controller_cells in H. set (g := the_game c) in *. pass H. step H as [number t] T.
  pass H.
  step H as q Q. pass H. obtain H as Side. pass H. step H as cells Cells. step H as layers Layers. step H as ways Rules.
  step H as start Start. do 3 pass H. obtain H as Entered. injection H as <-. clear - Sane T Q Side Rules Entered.
  apply (read_table_ok _ _ _ _ Sane) in T as [Nth Table].
  apply (read_terms_sane _ _ _ _ (game_sane c Sane)) in Q as [Terms _].
  apply same_player_iff in Side. set (any := {| any_credit := _ |}) in *.
  assert (Prevails : forall p b x floor, within (places t) p -> is_entered c q cells p b = true ->
    contains (stores g) b x ->
    (forall d, (d < stores g)%nat -> exists least, least <= x d /\ floor d = lowest q ways least d) ->
    controller_prevails g q any (table_strategy t) p x floor).
  { intros p b x floor P [[? ?]%andb_prop ?]%andb_prop B.
    now apply (rules_prevail c q t cells _ any Sane Terms Table Side
      (fun _ => eq_refl) layers ways p b x Rules). }
  intros f. rewrite app'_eq, in_app_iff, flat_map'_eq, map'_eq, in_flat_map, in_map_iff.
  intros [(r & R & F)|(p & <- & P%in_upto)].
  - set (floor := tabulate _ _) in F.
    assert (Kept : forall x, may_start g q any x ->
      controller_prevails g q any (table_strategy t) r x (fun d => nth d floor 0)).
    { intros x May. apply (Prevails r _ _ _ (proj1 Table r R) (proj1 (forallb_forall _ _) Entered r R)); intros d D;
        generalize (May d D) (proj1 (game_sane c Sane) d D); unfold up_from, floor, spans; fold g.
      - rewrite span_tabulate by easy. clear. destruct (nth d (credits q) None); simpl; lia.
      - rewrite nth_tabulate by easy. intros [Least _] _. eexists. split; [|reflexivity]. clear - Least. lia. }
    destruct F as [<-|[<-|[]]]; [exists any; eapply table_wins; eauto; now apply Table|].
    exists t. split; [easy|]. unfold prevails_from. simpl. rewrite Side. eauto.
  - intros b x Covers B. apply (table_wins_at g q any t p x (fun d => lowest q ways (x d) d)); auto.
    apply (Prevails p b); auto. intros d _. now exists (x d).
Qed.

(** * An opponent's, which are on the game [g] of the arena *)

Definition opponent_cells (c arena : context) (j : json) :=
  let g := the_game arena in
  record "part" ["kind"; "cap"; "threshold"; "credit"; "state"; "start"; "trees"; "choices"; "aims"; "layers"] [] j;;
  do credits <- read (per_store g an_amount) j "credit";
  do q <- read_terms g j credits;
  means_allowed g q;;
  do cells <- read (a_partition g q (states g)) j "trees";
  do choices <- read (exactly (size cells) (such_that (fun e => inside (edges g + 1) (e + 1)))) j "choices";
  let chosen := item (array_of (-1) choices) in
  let taken :=
    flat_map' (fun k => map' (fun e => k * edges g + e) (edges_in arena cells chosen k)) (upto (size cells)) in
  do aims <- read (exactly (count taken) (per_store g (at_least (-2)))) j "aims";
  let aims := dictionary_of (zip taken aims) in
  do layers <- read_cell_layers g cells false j;
  check_aims arena q cells chosen (fun k e => get_or [] aims (k * edges g + e)) layers;;
  do state <- read integer j "state";
  well_formed (inside (states (the_game c)) state) "state";;
  do start <- read (per_store g an_amount) j "start";
  need (all_stores g (fun d =>
    match nth d start None, credit_of q d with
    | Some level, Some least => (least <=? level) && (level <=? least + spread (the_game c) d)
    | level, _ => negb (is_some level)
    end)) "initial: not a credit";;
  let starting := tabulate (stores g) (fun d =>
    (match nth d start None with Some x => x | None => 0 end, nth d start None)) in
  let is_held v b := is_some (holding g q cells v b) in
  need (is_held state starting) "initial: the levels start outside the cells";;
  Ok ((q, Lost state) ::
      map' (fun v => (with_credits q [], Region Opponent v (is_held v))) (upto (states (the_game c)))).

Lemma opponent_cells_sound c arena j facts : sane c -> stands_in c arena -> opponent_cells c arena j = Ok facts ->
  forall f, In f facts -> true_fact c f.
Proof.
  intros Sane [Arena Stores Overflows Lost] H. unfold opponent_cells in H. set (g := the_game arena) in *. do 2 pass H.
  step H as q Q. pass H. step H as cells Cells. do 3 pass H. step H as u Aims. step H as state Read.
  step H as ? State. destruct (inside _ state) eqn:Inside; [apply inside_iff in Inside|easy]. step H as start Start.
  obtain H as Credit. obtain H as Held. injection H as <-. clear State Start Read Cells.
  apply (read_terms_sane _ _ _ _ (game_sane _ Arena)) in Q as [Terms _].
  pose proof (fun any => holding_spoils _ _ _ _ _ _ _ any Arena Terms Aims) as Spoils. fold g in Spoils. clear Aims.
  intros f [<-|F].
  - intros any (s & r & Side & _ & _ & <- & Wins). rewrite all_stores_iff, Stores in Credit.
    eapply (Lost q any s r (fun d => match nth d start None with Some x => x | None => credit (the_game c) q any d end)
                 Side Inside); [apply (Spoils _ _ _ _ Held); intros Safe|apply Wins]; intros d D.
    + rewrite span_tabulate by easy. generalize (proj1 (Safe d D)). unfold spans, cut. clear.
      destruct (nth d start None), (cap g q any d), (overflows g d); simpl; lia.
    + generalize (Credit d D) (proj1 (game_sane c Sane) d D). unfold credit, credit_of. clear. simpl.
      destruct (nth d start None), (nth d (credits q) None); simpl; lia.
  - rewrite map'_eq in F. apply in_map_iff in F as (v & <- & V%in_upto).
    intros b y Covers B (any & s & r & Side & _ & _ & <- & Wins). rewrite <- Stores in B.
    now apply (Lost q any s r y Side V (Spoils _ _ _ _ Covers (fun _ => B))).
Qed.
