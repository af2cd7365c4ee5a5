(* The checker, and the theorem that whatever it accepts holds. *)
From Megcert Require Import Context Least Shield Machine Walk Cells Boxes Play Steering Gadgets.

(* Evidence is any JSON at all: the parts, and for each answer a hint, such as the cover of a front. *)
Record evidence := { asked : question;  its_version : Z;  chance : bool;  as_json : list json;  parts : list json }.

(* An opponent's part is about the game with gadgets, which is built only if there is such a part. *)
Definition is_opponents (j : json) :=
  negb (has j "controller") &&
  (is_text (field j "kind") "cells" || match field j "player" with Number n => n =? 2 | _ => false end).

Definition check_part (arena c : context) (j : json) :=
  let is := is_text (field j "kind") in
  if is "machine" then if is_opponents j then opponent_machine c arena j else machine c j else
  if is "walk" then walk c j else
  if is "cells" && negb (version c =? 1) then
    if is_opponents j then opponent_cells c arena j else controller_cells c j else
  if is "boxes" && (version c =? 1) then boxes c j else
  if is "play" then play c j else
  if is "steering" then steering c j else
  malformed "parts.kind".

Definition check_answer (c : context) (known : knowledge) (a : answer * json) :=
  match fst a with
  | Wins q from => check_wins c known q from
  | Loses q from => check_loses known q from
  | Accepted q from n floor => check_accepted c known q from n floor
  | Rejected q from n => check_rejected c known q from n
  | Front q from least => check_front c known q from least (snd a)
  | LeastCap q from axes least => check_least_cap c known q from axes least
  | Shield q won => check_shield c known q won (snd a)
  end.

Definition check (g : game) (cs : list controller) (answers : list (answer * json)) (e : evidence) :=
  do c <- checked_context g (asked e) cs (as_json e) (its_version e) (chance e);
  do arena <- (if existsb is_opponents (parts e) then arena_for c else Ok c);
  do facts <- each (check_part arena c) (parts e);
  let known := known_from (flat_map' (fun l => l) facts) in
  each (check_answer c known) answers;;
  Ok tt.

Lemma check_part_sound arena c j facts : sane c -> (is_opponents j = true -> stands_in c arena) ->
  check_part arena c j = Ok facts -> forall f, In f facts -> true_fact c f.
Proof.
  intros Sane Arena. unfold check_part. repeat match goal with |- (if ?b then _ else _) = _ -> _ => destruct b end;
    [apply opponent_machine_sound|apply machine_sound|apply walk_sound|apply opponent_cells_sound
    |apply controller_cells_sound|apply boxes_sound|apply play_sound|apply steering_sound|easy]; auto.
Qed.

Theorem check_sound g cs answers e :
  check g cs answers e = Ok tt -> forall a hint, In (a, hint) answers -> holds g cs a.
Proof.
  intros H a hint I. step H as c C. apply checked_context_sane in C as (Sane & <- & <-). step H as arena Arena.
  step H as facts Parts. step H as ? Answers. destruct (each_from _ _ _ _ Answers I) as (u & _ & A).
  set (known := known_from _) in A.
  assert (Truthful : truthful c known).
  { apply known_from_truthful. intros f. rewrite flat_map'_eq, in_flat_map.
    intros (l & (j & Part & J)%(each_to _ _ _ _ Parts) & F). apply (check_part_sound arena c j l); auto.
    intros ?. rewrite (proj2 (existsb_exists _ _)) in Arena by eauto. now apply arena_stands_in. }
  destruct a; cbn [check_answer fst snd] in A.
  - eapply check_wins_sound; eauto.
  - eapply check_loses_sound; eauto.
  - eapply check_accepted_sound; eauto.
  - eapply check_rejected_sound; eauto.
  - eapply check_front_sound; eauto.
  - eapply check_least_cap_sound; eauto.
  - eapply check_shield_sound; eauto.
Qed.
