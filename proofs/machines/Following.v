(* A graph follows a table if it has a step for each move of the place under each node. *)
From Megcert Require Export Graphs.

Definition is_sane_table (g : game) (t : table) :=
  forallb (inside (places t)) (first_places t) &&
  forallb (fun p => let v := state_at t p in
    inside (states g) v && forallb (fun m =>
      inside (edges g) (move_edge m) && (source g (move_edge m) =? v) && inside (places t) (move_head m) &&
      (state_at t (move_head m) =? target g (move_edge m))) (moves_at t p)) (upto (places t)).

Lemma is_sane_table_sound g t : is_sane_table g t = true -> sane_table g t.
Proof.
  intros [R P]%andb_prop. rewrite forallb_forall in R. rewrite all_upto in P. split; [now intros r ?%R%inside_iff|].
  intros p [V%inside_iff M]%P%andb_prop. split; [easy|]. rewrite forallb_forall in M. intros m I%M.
  unfold leaves, within, inside in *. lia.
Qed.

(* A graph with all its heads is a table, and a table is a graph. *)
Definition table_of (G : graph) (out : dictionary (list step)) := {|
  plays_for := Controller;  places := nodes G;  state_at := state_of G;  first_places := [];  tree_at _ := None;
  moves_at u := map' (fun s => {| move_edge := via s; move_head := match to s with Some v => v | None => -1 end;
                                  move_case := 0 |}) (members out u) |}.
Definition graph_of (t : table) := {|
  nodes := places t;  state_of := state_at t;
  steps := flat_map' (fun p =>
    map' (fun m => {| from := p; via := move_edge m; to := Some (move_head m) |}) (moves_at t p))
                     (upto (places t)) |}.

Section Following.
  Variables (G : graph) (t : table) (under : Z -> Z).

  Definition matches (e p : Z) (s : step) := (via s =? e) && match to s with Some v => under v =? p | None => true end.

  Definition follows (g : game) := forall u, within (nodes G) u ->
    let p := under u in
    within (places t) p /\ state_at t p = state_of G u /\ tree_at t p = None /\
    answers g (plays_for t) (state_of G u) move_edge (moves_at t p) /\
    forall m, In m (moves_at t p) -> exists s, In s (steps_from G u) /\ matches (move_edge m) (move_head m) s = true.

  Definition is_following (c : context) (out : dictionary (list step)) := forallb (fun u =>
    let p := under u in
    let moves := moves_at t p in
    let table := by_edge via (members out u) in
    inside (places t) p && (state_at t p =? state_of G u) && negb (is_some (tree_at t p)) &&
    has_answers c (plays_for t) (state_of G u) move_edge moves &&
    forallb (fun m => some_at table (move_edge m) (matches (move_edge m) (move_head m))) moves) (upto (nodes G)).

  Lemma is_following_sound c : sane c -> is_following c (grouped from (steps G)) = true -> follows (the_game c).
  Proof.
    intros S F u U%(proj1 (all_upto _ _) F). cbv zeta in *. rewrite members_eq, !andb_true_iff in U.
    destruct U as ((((?%inside_iff & ?%Z.eqb_eq) & T) & ?%(has_answers_sound _ _ _ _ _ S)) & M).
    do 2 (split; [easy|]). split; [now destruct (tree_at _ _)|]. split; [easy|].
    rewrite forallb_forall in M. now intros m ?%M%some_at_in.
  Qed.

  (* The node at which a play of the table is. *)
  Fixpoint node_after (first : Z) (past : list (turn Z)) :=
    match past with
    | [] => first
    | turn :: before =>
        match find (matches (edge turn) (next turn)) (steps_from G (node_after first before)) with
        | Some {| to := Some v |} => v
        | _ => -1
        end
    end.
  Definition on_track first past :=
    within (nodes G) (node_after first past) /\
      under (node_after first past) = here (table_strategy t) (under first) past.

  Variables (g : game) (first : Z).
  Hypotheses (Sane : sane_table g t) (Legal : legal g G) (Follows : follows g).

  Lemma moves_of_place past reading : on_track first past ->
    let p := here (table_strategy t) (under first) past in
    moves (table_strategy t) p reading = map (fun m => (move_edge m, move_head m)) (moves_at t p).
  Proof.
    intros [U <-]. destruct (Follows _ U) as (_ & _ & T & _). simpl. rewrite T. f_equal.
    induction (moves_at t _); simpl; congruence.
  Qed.

  Lemma track_state past : on_track first past ->
    state_of G (node_after first past) = state_after (table_strategy t) (under first) past.
  Proof. intros [U E]. unfold state_after. rewrite <- E. symmetry. apply (Follows _ U). Qed.

  Lemma track_ready q any start past : on_track first past -> ready g q any (table_strategy t) (under first) start past.
  Proof.
    intros Track reading _. cbv zeta. rewrite moves_of_place, <- track_state by easy. destruct Track as [U <-].
    destruct (Follows _ U) as (P & E & _ & [Own Rival] & _). split; [|split].
    - intros e p (m & [= <- <-] & M)%in_map_iff. rewrite <- E. now destruct (proj2 (proj2 Sane _ P) m M) as (? & _ & ?).
    - intros O N%map_eq_nil. now apply Own.
    - intros O e L. destruct (Rival O e L) as (m & M & <-). eexists. apply in_map_iff. eauto.
  Qed.

  (* Each turn of the table takes a step, which has no head or else stays on track. *)
  Lemma track_turn q any start past turn : on_track first past ->
    possible g q any (table_strategy t) (under first) start (turn :: past) ->
    In {| from := node_after first past; via := edge turn; to := None |} (steps G) \/
    takes G (table_strategy t) (node_after first) past turn /\ on_track first (turn :: past).
  Proof.
    intros Track (_ & _ & (reading & _ & M) & _). rewrite moves_of_place in M by easy. destruct Track as [U E].
    rewrite <- E in M. apply in_map_iff in M as (m & [= Edge Head] & M). apply (Follows _ U) in M as (s & I & Match).
    rewrite Edge, Head in Match. unfold takes, on_track. cbn [node_after here]. cbn [place table_strategy] in *.
    destruct (find _ _) as [[u e v]|] eqn:F; [|now rewrite (find_none _ _ F s I) in Match].
    apply find_some in F as [[Step <-]%in_steps_from [<-%Z.eqb_eq Under]%andb_prop]. simpl in *.
    destruct v as [v|]; [right|now left]. split; [easy|]. split; [now apply (Legal _ Step)|lia].
  Qed.
End Following.
