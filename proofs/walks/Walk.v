(* The part `walk`: a play that the controller wins, and in which the opponent picks only the amounts. *)
From Megcert Require Import Graphs Walking.

Definition only_zeros : reader Z := such_that (Z.eqb 0).

(* The stretches of a walk, as the game's edges, and the node at which they end. *)
Definition read_stretches (g : game) (G : graph) (first : Z) : reader (stretches * Z) := fun what j =>
  let table := array_of {| from := -1; via := 0; to := None |} (steps G) in
  let size := count (steps G) in
  let along node s := match node with Some u => if from s =? u then to s else None | None => None end in
  do listed <- list_of (list_of anything) what j;
  do (found, last) <- fold_left (fun before stretch =>
    do (found, node) <- before;
    match stretch with
    | taken :: times :: picks =>
        do taken <- list_of (index size) what taken;
        do times <- at_least 1 what times;
        let rows r := exactly (count taken) (per_store g r) what in
        match picks with
        | [] => Ok []
        | [extras; errors] => rows only_zeros extras;; rows integer errors
        | _ => malformed what
        end;;
        let taken := map' (item table) taken in
        match fold_left along taken (Some node) with
        | Some last =>
            need (negb (is_empty taken) && ((times =? 1) || (last =? node)))
              "replay: a stretch is empty, or repeats without closing";;
            Ok ((map' via taken, times) :: found, last)
        | None => Invalid "replay: the steps do not join"
        end
    | _ => malformed what
    end) listed (Ok ([], first));
  Ok (rev' found, last).

(* The state at which a walk starts, its prefix and its cycle. *)
Definition read_walk (g : game) (j : json) :=
  record "part" ["kind"; "cap"; "threshold"; "credit"; "state"; "tail"; "edge"; "head"; "start"; "prefix"; "cycle"]
    [] j;;
  do G <- read_graph g j;
  need (is_legal g G) "legal: a step does not follow its edge";;
  do first <- read (index (nodes G)) j "start";
  do (prefix, turning) <- read (read_stretches g G first) j "prefix";
  do (cycle, last) <- read (read_stretches g G turning) j "cycle";
  need (last =? turning) "replay: the cycle does not close";;
  Ok (G, state_of G first, prefix, cycle).

Definition same_stretches := same (fun a b : list Z * Z => same Z.eqb (fst a) (fst b) && (snd a =? snd b)).
Lemma same_stretches_eq l m : same_stretches l m = true -> l = m.
Proof.
  apply same_eq. intros [] [] [E%same_eq T%Z.eqb_eq]%andb_prop; simpl in *; [congruence|]. intros ? ?. apply Z.eqb_eq.
Qed.

(* More than a level can gain or lose on the prefix and two laps of the cycle. *)
Definition plenty_for (g : game) (q : question) (l : stretches) d :=
  let sum := fold_left (fun sum '(es, times) => sum + times * gain (fun e => Z.abs (low g q d e)) es) l 0 in
  Z.to_N (3 * sum + match credit_of q d with Some c => c | None => 0 end).

Definition walk (c : context) (j : json) :=
  let g := the_game c in
  do (G, first, prefix, cycle) <- read_walk g j;
  do credit <- read (per_store g an_amount) j "credit";
  do q <- read_terms g j credit;
  means_allowed g q;;
  need (forallb (fun u => let v :=
    state_of G u in same_player (owner g v) Controller || is_empty (tl (leaving c v))) (upto (nodes G)))
    "alone: the opponent has a choice";;
  do turning <- match stretches_end c first prefix with Some v => Ok v | None =>
    Invalid "replay: the steps do not join" end;
  need (same_amount (stretches_end c turning cycle) (Some turning)) "replay: the cycle does not close";;
  let plenty := map (plenty_for g q (app' prefix cycle)) (seq 0 (stores g)) in
  need (all_stores g (keeps_level c q prefix cycle (fun d => nth d plenty 0%N)))
    "replay: the walk runs out, or may overflow";;
  need (cycle_is_even c cycle) "replay: the walk has no cycle with an even least priority";;
  let is_this n := match nth_error (controllers c) n with
                   | Some (Walk p l) => same_stretches p prefix && same_stretches l cycle
                   | _ => false
                   end in
  Ok ((q, Won first) :: map (fun n => (q, Walked n)) (filter is_this (seq 0 (length (controllers c))))).

Theorem walk_sound : sound walk.
Proof.
  intros c j facts Sane H f. step H as [[[G first] prefix] cycle] Read. pass H. step H as q Terms. do 2 pass H.
  step H as turning Prefix. destruct (stretches_end c first prefix) eqn:P; [injection Prefix as ->|easy].
  obtain H as Cycle. apply same_amount_eq in Cycle. obtain H as Levels. obtain H as Even. injection H as <-.
  pose proof (walk_prevails_from _ _ _ _ _ _ _ Sane P Cycle Levels Even) as Prevails.
  intros [<-|(n & <- & [_ N]%filter_In)%in_map_iff].
  - eexists. exists (walk_strategy (the_game c) prefix cycle). eexists. split; [easy|]. split; [apply walk_is_finite|].
    split; [now left|]. split; [eapply root_on_walk; eauto|exact Prevails].
  - destruct (nth_error _ n) as [[|p l]|] eqn:E; try easy.
    apply andb_prop in N as [->%same_stretches_eq ->%same_stretches_eq].
    exists prefix, cycle. split; [easy|]. eexists. exact Prevails.
Qed.
