(* The checker of a whole file, and the theorem that a file which it accepts is true. *)
From Megcert Require Export Soundness ReadAnswers AnswerShape Version1.

(* What the driver prints. [units] changes only the words. *)
Record statement := {
  its_game : game;  its_controllers : list controller;  its_answers : list answer;  units : list (Z * Z) }.

(* Both checkers refuse the last three kinds by name. *)
Definition a_part : reader unit := fun _ part =>
  one_of ["machine"; "cells"; "boxes"; "play"; "walk"; "steering"; "coins"; "memory-bound"; "invariant"] "parts.kind"
    (part ! "kind").
Definition check_kinds (parts : list json) :=
  let without kind := covered (negb (existsb (fun part => is_text (part ! "kind") kind) parts)) in
  without "coins" "a strategy that tosses coins";;  without "memory-bound" "a bound on memory";;
  without "invariant" "an invariant that is not boxes".

Definition check_outline (file : json) :=
  record "certificate" ["format"; "version"; "game"; "question"; "claim"; "verdict"; "answer"; "parts"]
                       ["clock"; "units"; "refills"; "controllers"; "assumed"; "model"; "$schema"] file;;
  read (one_of ["megcert-certificate"]) file "format";;
  read (such_that (fun n => (n =? 1) || (n =? 2))) file "version";;
  read (one_of ["solve"; "check"; "all-states"; "credits"; "fronts"; "shield"; "least-cap"; "pareto"; "value"])
    file "question";;
  read (one_of ["win"; "lose"; "unknown"; "accepted"; "rejected"]) file "verdict";;
  if_given (every a_text) file "assumed";;  read (every a_part) file "parts";;  check_game file.

(* Refuses a malformed file, and otherwise gathers its evidence. *)
Definition evidence_in (g : game) (file : json) :=
  let q := question_of file in
  do (written, parts) <- (if is_version_1 file then upgraded g q file
                          else Ok (field_or (Items []) file "controllers", entries (file ! "parts")));
  every (a_controller g) "controllers" written;;
  check_kinds parts;;
  do verdict <- verdict_of_answer g q file;
  need (is_text (file ! "verdict") verdict) "verdict: the answer shows another";;
  Ok {| asked := q;  its_version := number (file ! "version");  chance := has (file ! "claim") "chance";
        as_json := entries written;  parts := parts |}.

(* The [hash] of a text may be any function, and changes only the speed. *)
Definition verify (hash : text -> Z) (file : json) :=
  check_outline file;;
  let (g, names) := read_game hash file in
  check_read_game hash file g names;;
  do units <- (if has file "units" then read (per_store g a_unit) file "units" else Ok (repeat (1, 1) (stores g)));
  do e <- evidence_in g file;
  match beyond_the_spec file with Some what => Uncovered what | None => Ok tt end;;
  let (cs, answers) := (read_controllers file, read_answers file (starts g)) in
  check g cs (with_hints file answers) e;;
  Ok {| its_game := g;  its_controllers := cs;  its_answers := answers;  units := units |}.

(* The statement that is printed has the file's game, controllers and answers, and they hold. *)
Theorem verify_reads hash file s : verify hash file = Ok s ->
  beyond_the_spec file = None /\ same_game (its_game s) (game_of file) /\
  Forall2 same_controller (its_controllers s) (controllers_of file) /\
  Forall2 same_answer (its_answers s) (answers_of file (starts (game_of file))) /\
  forall a, In a (its_answers s) -> holds (its_game s) (its_controllers s) a.
Proof.
  intros H. pass H. pose proof (read_game_same hash file) as Game. destruct (read_game hash file) as [g names].
  do 2 pass H. step H as e Evidence. step H as ? Beyond. step H as [] Check. injection H as <-.
  cbn [fst its_game its_controllers its_answers] in *. rewrite <- (same_starts _ _ Game).
  split; [now destruct (beyond_the_spec file)|]. repeat apply conj; auto using read_controllers_same, read_answers_same.
  intros a I. eapply (check_sound _ _ _ _ Check). unfold with_hints. rewrite map'_eq. apply in_map_iff. eauto.
Qed.

Theorem verify_sound hash file s : verify hash file = Ok s -> is_true_certificate file.
Proof.
  intros (Beyond & Game & Controllers & Answers & Hold)%verify_reads. split; [exact Beyond|].
  induction Answers as [|a a' l l' Same _ IH]; intros b; [easy|]. intros [<-|I].
  - apply (holds_alike _ _ Game _ _ _ _ Controllers Same), Hold. now left.
  - apply IH; [|exact I]. intros c C. apply Hold. now right.
Qed.
