(* From the JSON of a certificate to what it proves. *)
From Megcert Require Export Soundness ReadAnswer Version1.

(* [units] and [assumed] change only the words that are printed. *)
Record statement := {
  its_game : game;  its_controllers : list controller;  its_answers : list (answer * json);
  units : list (Z * Z);  assumed : list text }.

Definition a_unit : reader (Z * Z) := fun what j =>
  do (p, q) <- match j with Number n => Ok (n, 1) | _ => a_fraction what j end;
  well_formed ((0 <? p) && (Z.max p q <? limit_of_units)) what;; Ok (p, q).

Definition check_version_1 (g : game) (file : json) :=
  well_formed (negb (existsb (has file) ["refills"; "controllers"; "assumed"; "model"]) &&
               negb (existsb (has (field file "claim")) ["credit_up_to"; "sensor_error"; "overflow"; "chance"]) &&
               is_empty (tl (starts g)) &&
               all_stores g (fun d => forallb (fun e => let (low, high) :=
                 weight g d e in low =? high) (upto (edges g))))
    "version: version 1 asks no such question".

Definition check_claim (g : game) (claim : json) :=
  let chance := has claim "chance" in
  well_formed (if chance then is_text (field claim "chance") "fair"
    else negb (existsb (coin g) (upto (states g)))) "claim.chance";;
  covered (is_text (field claim "semantics") (if chance then "almost-sure" else "sure"))
    "a strategy that tosses coins";;
  covered (is_text (field claim "strategies") "finite-memory") "a bound on memory".

Definition read_certificate (file : json) :=
  record "certificate" ["format"; "version"; "game"; "question"; "claim"; "verdict"; "answer"; "parts"]
                       ["clock"; "units"; "refills"; "controllers"; "assumed"; "model"; "$schema"] file;;
  well_formed (is_text (field file "format") "megcert-certificate") "format";;
  do version <- read (such_that (fun n => (n =? 1) || (n =? 2))) file "version";
  do (g, q) <- read_game file;
  (if version =? 1 then check_version_1 g file else Ok tt);;
  check_claim g (field file "claim");;
  do units <- or_default (repeat (1, 1) (stores g)) (per_store g a_unit) file "units";
  do assumed <- or_default [] (list_of a_text) file "assumed";
  do parts <- read (list_of anything) file "parts";
  covered (negb (existsb (fun part => is_text (field part "kind") "invariant") parts))
    "an invariant that is not boxes";;
  do (written, parts) <- (if version =? 1 then upgraded g q parts else
                          do written <- or_default [] (list_of anything) file "controllers"; Ok (written, parts));
  do cs <- each (a_controller g parts "controllers") written;
  do (verdict, answers) <- read_answers g q cs version file;
  need (is_text (field file "verdict") verdict) "verdict: the answer shows another";;
  Ok ({| its_game := g;  its_controllers := cs;  its_answers := answers;  units := units;  assumed := assumed |},
      {| asked := q;  its_version := version;  chance := has (field file "claim") "chance";  as_json := written;
        parts := parts |}).

Definition verify (file : json) :=
  do (s, e) <- read_certificate file;
  check (its_game s) (its_controllers s) (its_answers s) e;;
  Ok s.

Theorem verify_sound file s : verify file = Ok s ->
  forall a hint, In (a, hint) (its_answers s) -> holds (its_game s) (its_controllers s) a.
Proof. intros H. step H as [s' e] Read. step H as [] Check. injection H as <-. now apply check_sound with e. Qed.
