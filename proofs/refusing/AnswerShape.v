(* Refuses an answer that is malformed, and finds the verdict that goes with it. The theorem holds whatever this file
   lets through. *)
From Megcert Require Export GameShape ReadControllers.
From Megcert Require Import Digest.

Section Answer.
  Variables (g : game) (q : question) (file : json).
  Local Notation j := (file ! "answer").

  (* An entry with a part is the controller's walk, or else a controller that steers. *)
  Definition is_strategy_of (who : player) (entry : json) :=
    let part := item (column (fun part => part) (file ! "parts")) (number (entry ! "part")) in
    same_player (player_of (entry ! "player")) who &&
    (negb (has entry "part") || same_player who Controller && existsb (is_text (part ! "kind")) ["walk"; "steering"]).
  Definition verdict_at_starts (verdicts : list text) :=
    let table := array_of "" verdicts in
    let some word := existsb (fun v => String.eqb (item table v) word) (starts g) in
    if some "lose" then "lose" else if some "unknown" then "unknown" else "win".

  Definition check_winner :=
    do who <- read a_player j "winner";
    (if has j "controller" then
       do n <- read (index (length_of (file ! "controllers"))) j "controller";
       need (is_strategy_of who (file ! "controllers" @ n)) "covering: the strategy is the loser's"
     else Ok tt);;
    Ok (if who then "win" else "lose").

  Definition check_winners :=
    record "answer" ["winners"] [] j;;
    do winners <- read (exactly (states g) (index 3)) j "winners";
    covered (is_empty (tl (starts g)) || all_stores g (fun d => negb (overflows g d) || is_some (credit_of q d)))
      "any credit for several starts where overflow loses";;
    Ok (verdict_at_starts (map' (fun w => if w =? 0 then "unknown" else if w =? 1 then "win" else "lose") winners)).

  Definition check_judgement :=
    if has j "winners" then check_winners;; Ok "accepted" else
    record "answer" ["player"] ["lowest"] j;;
    do who <- read a_player j "player";
    let is_rejected := if is_version_1 file
      then existsb (fun play => same_player (player_of (play ! "player")) who) (read_plays file)
      else is_text (file ! "verdict") "rejected" in
    well_formed (negb (has j "lowest") || same_player who Controller && negb is_rejected && negb (is_version_1 file))
      "answer.lowest";;
    if_given (per_store g natural) j "lowest";;
    need (is_version_1 file || match entries (file ! "controllers") with [c] => is_strategy_of who c | _ => false end)
      "covering: it needs one strategy";;
    Ok (if is_rejected then "rejected" else "accepted").

  Definition a_front : reader text := fun what front =>
    record what ["credits"; "cover"] [] front;;
    well_formed (is_text (file ! "claim" ! "credit") "any") "claim.credit: this question leaves it open";;
    need (all_stores g (fun d => negb (overflows g d))) "overflow: with it, more credit may lose";;
    do least <- read (list_of (per_store g natural)) front "credits";
    Ok (if is_empty least then if is_null (front ! "cover") then "unknown" else "lose" else "win").

  Definition check_points (of_caps : bool) :=
    do axes <- read (list_of (index (Z.of_nat (stores g)))) j "dimensions";
    let sorted := grouped (fun d => d) axes in
    well_formed (negb (is_empty axes) && forallb (fun d => is_empty (tl (members sorted d))) axes) "answer.dimensions";;
    well_formed (of_caps || negb (is_null (file ! "claim" ! "threshold"))) "claim.threshold: this question needs one";;
    let points := every (if of_caps then row (count axes) an_amount else row (count axes) a_mean) in
    read points j "winning";;  read points j "losing";;
    let (won, lost) := (entries (j ! "winning"), entries (j ! "losing")) in
    let has_own := existsb (fun point => same_question (question_at file of_caps point) q) in
    need (negb (is_empty won && is_empty lost)) "covering: the answer says nothing";;
    need (has_own (Items (map (fun _ => Text "any") axes) :: won))
      "covering: the claim's own point is not among the winning ones";;
    Ok (if is_empty won then if has_own lost then "lose" else "unknown" else "win").

  Definition check_least_cap :=
    record "answer" ["dimensions"; "winning"; "losing"; "least"] [] j;;
    do verdict <- check_points true;
    do least <- read (or_null natural) j "least";
    let lists key cap := existsb (fun point => forallb (fun c => same_amount (amount_of c) (Some cap)) (entries point))
                                 (entries (j ! key)) in
    need match least with Some c => lists "winning" c && ((c =? 0) || lists "losing" (c - 1)) | None => true end
      "least: it must win, and one less lose";;
    Ok verdict.

  Definition verdict_of_answer :=
    let is := is_text (file ! "question") in
    if is "solve" then record "answer" ["winner"] ["controller"] j;; check_winner else
    if is "check" then check_judgement else
    if is "all-states" then check_winners else
    if is "credits" then
      do verdict <- a_front "front" j;
      need (negb (String.eqb verdict "unknown")) "covering: the answer says nothing";; Ok verdict else
    if is "fronts" then
      record "answer" ["fronts"] [] j;;
      do verdicts <- read (exactly (states g) a_front) j "fronts"; Ok (verdict_at_starts verdicts) else
    if is "shield" then
      record "answer" ["winner"; "won"] ["controller"; "sources"] j;;  check_sources j;;
      well_formed (negb (is_version_1 file)) "question: a shield needs version 2";;
      read (row (states g) (a_level_tree g (index 2))) j "won";;  check_winner else
    if is "least-cap" then check_least_cap else
    if is "pareto" then
      record "answer" ["dimensions"; "winning"; "losing"; "capacities"] [] j;;
      do of_caps <- read a_boolean j "capacities"; check_points of_caps else
    record "answer" ["dimensions"; "winning"; "losing"; "value"] [] j;;
    read (or_null a_fraction) j "value";;  check_points false.
End Answer.
