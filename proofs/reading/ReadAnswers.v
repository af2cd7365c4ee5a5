(* The answers that Format.v defines, with arrays for those that have an entry for each state. *)
From Megcert Require Export ReadControllers.

Definition read_answers (file : json) (from : list Z) :=
  let is := is_text (file ! "question") in
  let j := file ! "answer" in
  let q := question_of file in
  if is "all-states" then by_entry (fun winner v => won_by winner q [v]) (j ! "winners") else
  if is "fronts" then by_entry (fun front v => front_of front q [v]) (j ! "fronts") else
  if is "shield" then let won := column read_tree (j ! "won") in Shield q (item won) :: solved j q from else
  answers_of file from.

Theorem read_answers_same file from : Forall2 same_answer (read_answers file from) (answers_of file from).
Proof.
  assert (Equal : forall l, Forall2 same_answer l l) by (induction l; repeat constructor; easy).
  unfold read_answers, answers_of. rewrite !by_entry_eq.
  do 2 (destruct (is_text _ _); [apply Equal|]). destruct (is_text _ "shield"); [|apply Equal].
  constructor; [|apply Equal]. constructor. intros v. now rewrite item_column, read_tree_eq.
Qed.

(* The evidence for a front is its cover. *)
Definition with_hints (file : json) (answers : list answer) :=
  let j := file ! "answer" in
  let covers := column (fun front => front ! "cover") (j ! "fronts") in
  map' (fun a => (a, match a with
                     | Front _ from _ => if has j "cover" then j ! "cover" else item covers (hd 0 from)
                     | _ => Null
                     end)) answers.
