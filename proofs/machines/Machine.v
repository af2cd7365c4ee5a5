(* The part `machine`: a closed graph with bounds, layers and roots, for either player. *)
From Megcert Require Import Levels Ceilings Fairness.

Record machine_part := {
  who : player;  terms : question;  its_graph : graph;  its_layers : list layer;
  its_roots : list (Z * list (option Z));                 (* each a node and a credit *)
  bounds : nat -> Z -> option Z;  rooms : nat -> Z -> Z;  least_bounds : list Z;
  given : option (nat * table);  under : Z -> Z }.      (* the controller that it follows, and its place at each node *)

Definition number_or_zero (a : option Z) := match a with Some n => n | None => 0 end.

(* The rows of `room` belong to the stores that overflow, in order. *)
Fixpoint spread_over (wanted : list bool) (rows : list (array Z)) :=
  match wanted, rows with
  | true :: wanted, row :: rows => row :: spread_over wanted rows
  | _ :: wanted, _ => Single 0 :: spread_over wanted rows
  | [], _ => []
  end.

Definition read_machine (c : context) (j : json) :=
  let g := the_game c in
  let keys := ["kind"; "player"; "cap"; "threshold"; "bound"; "layers"; "roots"] in
  record "part" keys ["state"; "tail"; "edge"; "head"; "room"; "controller"; "place"] j;;
  do who <- read a_player j "player";
  let is_controller := same_player who Controller in
  do given <- (if has j "controller" then do t <- read_table c j; Ok (Some t) else Ok None);
  do (G, under) <-
    match given, has j "place" with
    | None, false => do G <- read_graph g j; Ok (G, fun u => u)
    | None, true => malformed "part: it has places, and no controller"
    | Some (_, t), false => record "part" keys ["controller"; "room"] j;; Ok (graph_of t, fun u => u)
    | Some (_, t), true =>
        do G <- read_graph g j; do places <- read (exactly (nodes G) (index (places t))) j "place";
        let places := array_of 0 places in Ok (G, item places)
    end;
  need match given with Some (_, t) => forallb (fun p => negb (is_some (tree_at t p))) (upto (places t)) | _ => true end
    "follows: the strategy reads levels";;
  do bound <- read (per_store g (exactly (nodes G) an_amount)) j "bound";
  well_formed (negb is_controller || forallb (forallb is_some) bound) "bound: a level must be a number";;
  let wanted := map (fun d => is_controller && overflows g d) (seq 0 (stores g)) in
  do room <- exactly (count (filter id wanted)) (exactly (nodes G) natural) "room" (field_or (Items []) j "room");
  let measures := if is_controller then None else Some (Z.of_nat (stores g)) in
  do layers <- read (list_of (a_layer (nodes G) measures (is_controller && has_coins c))) j "layers";
  do roots <- read (list_of (pair_of (index (nodes G)) (per_store g an_amount))) j "roots";
  let least row := fold_left (fun m a => Z.min m (number_or_zero a)) row (number_or_zero (hd None row)) in
  let rows := map (array_of None) bound in
  let room := spread_over wanted (map (array_of 0) room) in
  Ok (fun q => {|
    who := who;  terms := q;  its_graph := G;  its_layers := layers;  its_roots := roots;  given := given;
      under := under;
    bounds d := item (nth d rows (Single None));  rooms d := item (nth d room (Single 0));
      least_bounds := map least bound |}).

Section Checking.
  Variables (c : context) (m : machine_part).
  Local Notation g := (the_game c).
  Local Notation G := (its_graph m).
  Local Notation q := (terms m).

  Definition level_bounds d u := number_or_zero (bounds m d u).
  Definition check_follows (t : table) out :=
    need (same_player (plays_for t) (who m) && is_sane_table g t && is_following G t (under m) c out)
      "follows: a node has no step for a move of the strategy, or a place lacks a move".
  Definition check_roots (fits : list (option Z) -> Z -> bool) :=
    need (forallb (fun '(u, credit) => inside (nodes G) u && fits credit u) (its_roots m))
      "initial: a root's credit is on the wrong side of its bound, or leaves too little room".

  Definition check_levels out :=
    check_follows (match given m with Some (_, t) => t | None => table_of G out end) out;;
    need (levels_fit g q G level_bounds (least_bounds m)) "capacity: a level is above the cap";;
    need (levels_inductive g q G level_bounds) "inductive: a step may end below the level of its head";;
    need (rooms_inductive g q G (rooms m)) "room: a step may leave less than its head needs";;
    check_roots (levels_start g q level_bounds (rooms m)).
  Definition check_ceilings out :=
    match given m with Some (_, t) => check_follows t out | None => Ok tt end;;
    need (ceilings_inductive g q G (bounds m)) "ceiling or runs-out: a step may end above its ceiling";;
    check_roots (ceilings_start g q (bounds m)).

  (* What an opponent's machine says about the game is left to [losses]. *)
  Definition root_facts (root : Z * list (option Z)) :=
    let asked := with_credits q (snd root) in
    (if who m then [(asked, Won (state_of G (fst root)))] else []) ++
    match given m with Some (n, _) => [(asked, Kept n (under m (fst root)) (least_bounds m))] | None => [] end.

  Definition check_machine :=
    need (is_legal g G) "legal: a step does not follow its edge";;
    let out := grouped from (steps G) in
    need (is_closed c (who m) G out) "closed: a node lacks a step";;
    (if who m then check_levels out else check_ceilings out);;
    peel_graph g q (who m) G (its_layers m);;
    Ok (flat_map' root_facts (its_roots m)).

  Hypotheses (Sane : sane c) (Terms : sane_terms g q)
             (Given : forall n t, given m = Some (n, t) -> nth_error (controllers c) n = Some (Table t)).

  Lemma check_follows_sound t u : check_follows t (grouped from (steps G)) = Ok u ->
    plays_for t = who m /\ sane_table g t /\ follows G t (under m) g.
  Proof.
    intros [[?%same_player_iff ?%is_sane_table_sound]%andb_prop ?%(is_following_sound _ _ _ _ Sane)]%need_ok%andb_prop.
    easy.
  Qed.
  Lemma check_roots_sound fits x u credit : check_roots fits = Ok x -> In (u, credit) (its_roots m) ->
    within (nodes G) u /\ fits credit u = true.
  Proof. intros H%need_ok I. rewrite forallb_forall in H. now apply H, andb_prop in I as [?%inside_iff ?]. Qed.

  Lemma check_machine_sound facts : check_machine = Ok facts -> forall f, In f facts -> true_fact c f.
  Proof.
    intros H f. obtain H as Legal. apply is_legal_sound in Legal. obtain H as Closed. step H as ? B. step H as [] Peel.
    injection H as <-. rewrite flat_map'_eq, in_flat_map. intros ([u credit] & Root & F).
    apply (is_closed_sound _ _ _ Sane) in Closed. unfold root_facts in F. destruct (who m) eqn:Who.
    - step B as ? T. apply check_follows_sound in T as (Side & Table & Follows). rewrite Who in Side.
      obtain B as Fit. obtain B as Kept. obtain B as Rooms. destruct (check_roots_sound _ _ _ _ B Root) as [U Start].
      pose proof (levels_prevail _ _ _ _ _ _ _ _ _ _ _ Table Legal Follows Side Fit Kept Rooms U Start Peel) as P.
      destruct F as [<-|F].
      + destruct P as [any P], (Follows u U) as (W & At & _). exists any. cbn [fst]. rewrite <- At.
        eauto using table_wins.
      + destruct (given m) as [[n t]|]; [|easy]. destruct F as [<-|[]]. exists t. split; [auto|].
        unfold prevails_from. cbn [side table_strategy]. now rewrite Side.
    - step B as ? T. obtain B as Kept. destruct (check_roots_sound _ _ _ _ B Root) as [U Start].
      destruct (given m) as [[n t]|]; [|easy]. destruct F as [<-|[]]. exists t. split; [auto|].
      apply check_follows_sound in T as (Side & Table & Follows). rewrite Who in Side.
      unfold prevails_from. cbn [side table_strategy]. rewrite Side. intros any. eapply ceilings_prevail; eauto.
  Qed.

  Lemma machine_spoils facts u credits any : who m = Opponent -> check_machine = Ok facts ->
    In (u, credits) (its_roots m) ->
    spoiled g (with_credits q credits) any (state_of G u) (credit g (with_credits q credits) any).
  Proof.
    unfold check_machine. intros -> H Root. obtain H as Legal. obtain H as Closed. step H as ? B. step H as [] Peel.
    pass B. obtain B as Kept. destruct (check_roots_sound _ _ _ _ B Root).
    eapply ceilings_spoil; eauto using is_legal_sound, is_closed_sound.
  Qed.
End Checking.

Definition checked_machine (c : context) (j : json) :=
  do m <- read_machine c j;
  do q <- read_terms (the_game c) j [];
  means_allowed (the_game c) q;;
  do facts <- check_machine c (m q);
  Ok (m q, facts).

Lemma checked_machine_ok c j m facts : sane c -> checked_machine c j = Ok (m, facts) ->
  check_machine c m = Ok facts /\ sane_terms (the_game c) (terms m) /\
  forall n t, given m = Some (n, t) -> nth_error (controllers c) n = Some (Table t).
Proof.
  intros Sane H. step H as read M. step H as q Q. pass H. step H as ? Check. injection H as <- <-.
  split; [easy|]. clear Check. do 2 pass M. step M as given Given. step M as [] Graph. repeat pass M. injection M as <-.
  split; [now apply (read_terms_sane _ _ _ _ (game_sane c Sane) Q)|].
  simpl. intros n t ->. destruct (has j "controller"); [|easy]. step Given as ? T. injection Given as ->.
  now apply read_table_ok in T.
Qed.

(* The controller loses at an opponent's roots, except at those within a gadget. *)
Definition losses (c : context) (m : machine_part) := flat_map' (fun '(u, credits) =>
  let v := state_of (its_graph m) u in
  if same_player (who m) Opponent && inside (states (the_game c)) v
  then [(with_credits (terms m) credits, Lost v)] else []) (its_roots m).

Lemma losses_are_true c arena j m facts : sane c -> (who m = Opponent -> stands_in c arena) ->
  checked_machine arena j = Ok (m, facts) -> forall f, In f (losses c m) -> true_fact c f.
Proof.
  intros Sane Arena H f. unfold losses. rewrite flat_map'_eq. intros ([u credits] & Root & F)%in_flat_map.
  destruct (_ && _) eqn:Both; [|easy]. apply andb_prop in Both as [Who%same_player_iff V%inside_iff].
  specialize (Arena Who). destruct F as [<-|[]]. intros any (s & r & Side & _ & _ & At & Wins).
  apply (checked_machine_ok _ _ _ _ (arena_sane _ _ Arena)) in H as (Check & Terms & _).
  pose proof (machine_spoils _ _ (arena_sane _ _ Arena) Terms _ _ _ any Who Check Root) as Spoiled.
  rewrite <- At, (same_credit _ _ _ _ Arena) in *.
  apply (spoiled_is_lost _ _ Arena _ _ _ _ _ Side V Spoiled), Wins, may_start_least, Sane.
Qed.

(* The controller's machine, or one that follows a given strategy. *)
Definition machine (c : context) (j : json) :=
  do (m, facts) <- checked_machine c j;
  need (same_player (who m) Controller || negb (is_fair c || has_gadgets c))
    "follows: under fair chance, no given opponent is checked";;
  Ok (app' facts (losses c m)).

Theorem machine_sound : sound machine.
Proof.
  intros c j all Sane H. step H as [m facts] M. obtain H as Plain. injection H as <-. intros f. rewrite app'_eq.
  intros [F|F]%in_app_or.
  - apply (checked_machine_ok _ _ _ _ Sane) in M as (? & ? & ?). eapply check_machine_sound; eauto.
  - revert F. apply (losses_are_true c c j m facts Sane); [|easy]. intros Who. rewrite Who in Plain.
    apply stands_in_for_itself; [easy|]. simpl in Plain. lia.
Qed.

Definition opponent_machine (c arena : context) (j : json) := do (m, _) <- checked_machine arena j; Ok (losses c m).

Theorem opponent_machine_sound c arena j facts : sane c -> stands_in c arena ->
  opponent_machine c arena j = Ok facts -> forall f, In f facts -> true_fact c f.
Proof. intros Sane Arena H. step H as [m ?] M. injection H as <-. eapply losses_are_true; eauto. Qed.
