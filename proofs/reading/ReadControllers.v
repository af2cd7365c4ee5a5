(* Puts the controllers of a file into arrays. They are the controllers that Format.v defines. *)
From Megcert Require Export Columns Alike.

Definition read_tree (j : json) := hd (Leaf 0) (fold_left (fun later j => joined j later) (rev' (entries j)) []).

Lemma read_tree_eq j : read_tree j = tree_of j.
Proof. unfold read_tree. now rewrite rev'_eq, <- fold_left_rev_right, rev_involutive. Qed.

Definition read_table_of (j roots : json) :=
  let states := column number (j ! "state") in
  let tails := column number (j ! "tail") in
  let edges := column number (j ! "edge") in
  let heads := column number (j ! "head") in
  let cases := column number (j ! "case") in
  let leaving := grouped (item tails) (positions (j ! "tail")) in
  let trees := column read_tree (j ! "trees") in
  let trees :=
    column (fun j => let n := number_or (-1) j in if n <? 0 then None else Some (item trees n)) (j ! "tree") in
  {| plays_for := player_of (j ! "player");  places := count (entries (j ! "state"));  state_at := item states;
     first_places := map' number (entries roots);
     moves_at p :=
       map' (fun i => {| move_edge := item edges i;  move_head := item heads i;  move_case := item cases i |})
            (members leaving p);
     tree_at := item trees |}.

Lemma read_table_same j roots : same_controller (Table (read_table_of j roots)) (Table (table_of j roots)).
Proof.
  apply same_table; intros; cbn [read_table_of table_of plays_for places state_at first_places moves_at tree_at];
    rewrite ?item_column, ?read_tree_eq, ?count_eq, ?map'_eq; try reflexivity.
  rewrite members_eq, positions_eq. erewrite filter_ext by (intros i; now rewrite item_column).
  apply map_ext. intros i. now rewrite !item_column.
Qed.

Definition read_stretches_of (part : json) (key : text) : stretches :=
  let edges := column number (part ! "edge") in
  map' (fun s => (map' (fun step => item edges (number step)) (entries (s # 0)), number (s # 1)))
       (entries (part ! key)).

Lemma read_stretches_eq part key : read_stretches_of part key = stretches_of part key.
Proof.
  unfold read_stretches_of, stretches_of, numbers. rewrite map'_eq. apply map_ext. intros s. f_equal.
  rewrite map'_eq, map_map. apply map_ext. intros step. apply item_column.
Qed.

Definition read_plays (file : json) := filter' (fun part => is_text (part ! "kind") "play") (entries (file ! "parts")).

Definition read_controllers (file : json) :=
  let parts := column (fun part => part) (file ! "parts") in
  if is_version_1 file
  then map' (fun play => Table (read_table_of play (Items [play ! "start"]))) (read_plays file) else
  map' (fun j => match j ! "part" with
    | Number n => Walk (read_stretches_of (item parts n) "prefix") (read_stretches_of (item parts n) "cycle")
    | _ => Table (read_table_of j (j ! "roots"))
    end) (entries (file ! "controllers")).

Theorem read_controllers_same file : Forall2 same_controller (read_controllers file) (controllers_of file).
Proof.
  assert (Each : forall f g (l : list json), (forall j, same_controller (f j) (g j)) ->
    Forall2 same_controller (map' f l) (map g l)) by (intros f g l ?; rewrite map'_eq; induction l; now constructor).
  unfold read_controllers, controllers_of, read_plays. rewrite filter'_eq.
  destruct (is_version_1 file); apply Each; intros j; [apply read_table_same|].
  destruct (j ! "part"); try apply read_table_same. rewrite !read_stretches_eq, item_column. constructor.
Qed.
