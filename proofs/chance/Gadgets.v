(* Builds the game with gadgets, numbered as docs/certificates.md says. Nothing is proved about the building: the result
   is checked to have the shape that chance/Shape.v defines. *)
From Megcert Require Export Fairness.
From Megcert Require Import Context.

(* [copied] is the edge of the game that an edge weighs as, or -1 if it is free. *)
Record arc := { arc_source : Z;  arc_target : Z;  copied : Z }.

Definition extended (g : game) (size count : Z) (state : Z -> player * Z) (arc : Z -> arc) := {|
  states := size;  owner v := fst (state v);  priority v := snd (state v);  starts := starts g;  coin _ := false;
  edges := count;  source e := arc_source (arc e);  target e := arc_target (arc e);  stores := stores g;
  weight d e := let e := copied (arc e) in if e <? 0 then (0, 0) else weight g d e;
  refills d e := let e := copied (arc e) in if e <? 0 then false else refills g d e;
  ticks d e := let e := copied (arc e) in if e <? 0 then 0 else ticks g d e;
  per_round := per_round g;  grain := grain g;  overflows := overflows g;  error := error g;  spread := spread g |}.

Section Building.
  Variable c : context.
  Local Notation g := (the_game c).

  Definition tosses (v : Z) := coin g v && negb (priority g v =? 0) && negb (is_empty (tl (leaving c v))).

  (* The next level l, and the coins with a priority of l or more, each with its last branch. Then the states and the
     edges so far, with the latest first. *)
  Record progress := {
    stage : Z;  pending : list (Z * Z);  size : Z;  all_states : list (player * Z);  all_arcs : list arc }.

  Definition add_level (so_far : progress) :=
    let l := stage so_far in
    let n := count (pending so_far) in
    let coins := map' (fun '(i, (v, earlier)) => (v, earlier, size so_far + i)) (numbered (pending so_far)) in
    let free u v := {| arc_source := u;  arc_target := v;  copied := -1 |} in
    let chooses := Z.even l && (0 <? l) in
    let for_each {A} (f : Z -> Z -> Z -> list A) := flat_map' (fun '(v, earlier, branch) => f v earlier branch) coins in
    let states := [for_each (fun _ _ _ => [(if Z.even l then Opponent else Controller, l)]);
                   for_each (fun v _ _ => if chooses then [(Controller, priority g v)] else [])] in
    let copies := for_each (fun v _ branch => if l =? 0 then [] else
      map' (fun e => {| arc_source := branch;  arc_target := target g e;  copied := e |}) (leaving c v)) in
    let entries :=
      if chooses then [for_each (fun v _ branch => [free v (branch + n)]);
                       for_each (fun _ earlier branch => [free (branch + n) earlier]);
                       for_each (fun _ _ branch => [free (branch + n) branch])]
      else [for_each (fun v _ branch => if (l =? 0) || (l =? priority g v) then [free v branch] else [])] in
    {| stage := l + 1;  pending := for_each (fun v _ branch => if l <? priority g v then [(v, branch)] else []);
       size := size so_far + if chooses then n + n else n;
       all_states := fold_left (fun all more => rev_append more all) states (all_states so_far);
       all_arcs := fold_left (fun all more => rev_append more all) (copies :: entries) (all_arcs so_far) |}.

  (* The number of states and of edges, and the table of each. *)
  Definition tables (coins : list Z) (highest : Z) :=
    let branches := dictionary_of (map' (fun '(i, v) => (v, states g + i)) (numbered coins)) in
    let old_arc e :=
      {| arc_source := get_or (source g e) branches (source g e);  arc_target := target g e;  copied := e |} in
    let all := Z.iter (highest + 1) add_level {|
      stage := 0;  pending := map' (fun v => (v, v)) coins;  size := states g;
      all_states := rev' (map' (fun v => (owner g v, priority g v)) (upto (states g)));
      all_arcs := rev' (map' old_arc (upto (edges g))) |} in
    (size all, count (all_arcs all), array_of (Opponent, 0) (rev' (all_states all)),
     array_of (old_arc 0) (rev' (all_arcs all))).
End Building.

Section Checking.
  Variables (c arena : context) (original : Z -> Z).
  Local Notation g := (the_game c).
  Local Notation h := (the_game arena).

  Definition options (w : Z) :=
    match leaving arena w with [a; b] => if original a <? 0 then Some (a, b) else None | _ => None end.
  Definition is_branch (v w : Z) :=
    same Z.eqb (map' original (leaving arena w)) (leaving c v) &&
    forallb (fun e => target h e =? target g (original e)) (leaving arena w).
  Definition is_offer (v w : Z) :=
    let is_controllers := same_player (owner h w) Controller && (priority h w =? priority g v) in
    match options w with
    | None => is_branch v w && ((priority h w =? 0) || is_controllers)
    | Some (insist, yield) =>
        is_controllers && forallb (fun e => (original e <? 0) && is_branch v (target h e)) [insist; yield] &&
        same_player (owner h (target h insist)) Controller && Z.even (priority h (target h yield)) &&
        (priority h (target h insist) + 1 =? priority h (target h yield))
    end.
  Definition is_shaped := forallb (fun v =>
    (0 <=? priority g v) && (priority h v =? priority g v) && same_player (owner h v) (owner g v) &&
    if tosses c v then forallb (fun e => (original e <? 0) && is_offer v (target h e)) (leaving arena v)
    else is_branch v v) (upto (states g)).

  Hypotheses (Sane : sane c) (Arena : sane arena) (Free : forall e, original e < 0 -> is_free h e)
             (Copies : forall e, 0 <= original e -> target h e = target g (original e) -> copies g h original e).

  Lemma is_branch_sound v w : is_branch v w = true -> branch g h original v w.
  Proof.
    intros [Same%(same_eq _ (fun a b => proj1 (Z.eqb_eq a b))) Targets]%andb_prop. rewrite map'_eq in Same.
    rewrite forallb_forall in Targets. split.
    - intros e E%(leaving_sane _ Arena). assert (L : leaves g v (original e)).
      { apply (leaving_sane _ Sane). rewrite <- Same. now apply in_map. }
      split; [easy|]. apply Copies; [apply L|now apply Z.eqb_eq, Targets].
    - intros e E%(leaving_sane _ Sane). rewrite <- Same in E.
      apply in_map_iff in E as (copy & ? & ?%(leaving_sane _ Arena)). eauto.
  Qed.

  Lemma is_offer_sound v w : is_offer v w = true -> offer g h original options v w.
  Proof.
    unfold is_offer, offer, is_controllers. destruct (options w) as [[insist yield]|] eqn:Options;
      rewrite !andb_true_iff, ?orb_true_iff, ?andb_true_iff, ?forallb_forall, !same_player_iff, !Z.eqb_eq.
    - intros ((((? & Both) & ?) & ?) & ?). split; [easy|]. split; [|easy]. intros e E. split.
      + apply (leaving_sane _ Arena). unfold options in Options. destruct (leaving arena w) as [|? [|? []]]; try easy.
        destruct (_ <? 0); [now injection Options as -> ->|easy].
      + apply Both, andb_prop in E as [?%Z.ltb_lt%Free ?%is_branch_sound]. easy.
    - now intros [?%is_branch_sound ?].
  Qed.

  Lemma is_shaped_sound : stores h = stores g -> overflows h = overflows g -> is_shaped = true ->
    shaped g h original (tosses c) options.
  Proof.
    intros ? ? All. do 2 (split; [easy|]). intros v V. generalize (proj1 (all_upto _ _) All v V).
    rewrite !andb_true_iff, Z.leb_le, Z.eqb_eq, same_player_iff. intros (((? & ?) & ?) & Gadget). do 3 (split; [easy|]).
    destruct (tosses c v) eqn:Tosses; unfold tosses in Tosses.
    - split; [apply (game_sane c Sane); [easy|now destruct (coin g v)]|]. rewrite forallb_forall in Gadget.
      now intros e [?%Z.ltb_lt%Free ?%is_offer_sound]%(leaving_sane _ Arena)%Gadget%andb_prop.
    - split; [now apply is_branch_sound|]. intros Coin. rewrite Coin in Tosses. right.
      destruct (Z.eqb_spec (priority g v) 0); [now left|right]. intros e e'. rewrite <- !(leaving_sane c Sane).
      destruct (leaving c v) as [|? []]; try easy. now intros [<-|[]] [<-|[]].
  Qed.
End Checking.

(* The context in which an opponent's parts are checked. *)
Definition arena_for (c : context) :=
  let g := the_game c in
  if negb (has_gadgets c) then Ok c else
  let coins := filter' (tosses c) (upto (states g)) in
  let highest := fold_left (fun most v => Z.max most (priority g v)) coins 0 in
  covered (highest <=? 1000) "a loss under fair chance where a coin's priority is above 1,000";;
  let '(size, count, state, arc) := tables c coins highest in
  do arena <- checked_context (extended g size count (item state) (item arc)) (claim c) [] [] (version c) false;
  need (is_shaped c arena (fun e => copied (item arc e))) "gadgets: the checker has built them wrongly";;
  Ok arena.

Theorem arena_stands_in c arena : sane c -> arena_for c = Ok arena -> stands_in c arena.
Proof.
  intros Sane H. unfold arena_for in H. destruct (has_gadgets c) eqn:Gadgets; cbn [negb] in H.
  2: { injection H as <-. now apply stands_in_for_itself. }
  pass H. destruct (tables _ _ _) as [[[size count] state] arc]. step H as checked Checked. obtain H as Shaped.
  injection H as ->. apply checked_context_sane in Checked as (Arena & Game & _).
  eapply shaped_stands_in, is_shaped_sound; try eassumption; rewrite Game; try reflexivity.
  - intros e Free%Z.ltb_lt q d. unfold low, high, reweighted. simpl. rewrite Free. simpl.
    destruct (nth d (means q) Energy); now rewrite ?Z.mul_0_r.
  - intros e Copy%Z.ltb_ge Target. split; [easy|]. intros q d. unfold low, high, reweighted. simpl. now rewrite Copy.
Qed.
