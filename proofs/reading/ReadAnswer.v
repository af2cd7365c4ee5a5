(* Reads what a certificate asserts, as a list of answers, and the verdict that goes with them. The checker prints the
   answers that this file returns, which are the ones that it proves. *)
From Megcert Require Export ReadGame.
From Megcert Require Import Digest.

Section Reading.
  Variables (g : game) (q : question) (cs : list controller) (its_version : Z) (file : json).
  Local Notation j := (field file "answer").

  Definition plainly (l : list answer) := map' (fun a => (a, Null)) l.
  Definition won_by (who : player) asked from := if who then Wins asked from else Loses asked from.
  Definition side_of (c : controller) := match c with Table t => plays_for t | _ => Controller end.
  Definition verdict_at_starts (verdicts : list text) :=
    let table := array_of "" verdicts in
    let some word := existsb (fun v => String.eqb (item table v) word) (starts g) in
    if some "lose" then "lose" else if some "unknown" then "unknown" else "win".

  Definition read_winner :=
    do who <- read a_player j "winner";
    do by_one <- (if has j "controller" then
      do n <- read (small_index (length cs)) j "controller";
      need (same_player (side_of (nth n cs (Walk [] []))) who) "covering: the strategy is the loser's";;
      Ok [Accepted q (starts g) n []] else Ok []);
    Ok (if who then "win" else "lose", plainly (won_by who q (starts g) :: by_one)).

  Definition read_check :=
    covered (negb (has j "winners")) "a solution for every state";;
    record "answer" ["player"] ["lowest"] j;;
    do who <- read a_player j "player";
    let is_rejected := is_text (field file "verdict") "rejected" in
    well_formed (negb (has j "lowest") || same_player who Controller && negb is_rejected &&
      (1 <? its_version)) "answer.lowest";;
    if its_version =? 1 then
      match find (fun c => same_player (side_of (snd c)) who) (numbered cs) with
      | Some (n, _) => Ok ("rejected", plainly [Rejected q (starts g) (Z.to_nat n)])
      | None => Ok ("accepted", plainly [won_by who q (starts g)])
      end
    else
      need match cs with [c] => same_player (side_of c) who | _ => false end "covering: it needs one strategy";;
      do floor <- or_default [] (per_store g an_amount) j "lowest";
      Ok (if is_rejected then ("rejected", plainly [Rejected q (starts g) 0])
          else ("accepted", plainly [Accepted q (starts g) 0 (map (fun a => match a with Some n => n | None =>
            0 end) floor)])).

  Definition read_all_states :=
    record "answer" ["winners"] [] j;;
    do winners <- read (exactly (states g) (index 3)) j "winners";
    covered (is_empty (tl (starts g)) || all_stores g (fun d => negb (overflows g d) || is_some (credit_of q d)))
      "any credit for several starts where overflow loses";;
    Ok (verdict_at_starts (map' (fun w => if w =? 0 then "unknown" else if w =? 1 then "win" else "lose") winners),
        plainly (flat_map' (fun '(v, w) => if w =? 0 then [] else if w =? 1 then [Wins q [v]] else [Loses q [v]])
          (numbered winners))).

  Definition read_front (from : list Z) (front : json) :=
    record "front" ["credits"; "cover"] [] front;;
    well_formed (is_text (field (field file "claim") "credit") "any") "claim.credit: this question leaves it open";;
    need (all_stores g (fun d => negb (overflows g d))) "overflow: with it, more credit may lose";;
    do least <- read (list_of (per_store g natural)) front "credits";
    let cover := field front "cover" in
    Ok (if is_empty least then if is_null cover then "unknown" else "lose" else "win",
        if is_null cover then plainly (map' (fun x => Wins (with_credits q (map Some x)) from) least)
        else [(Front q from least, cover)]).

  Definition read_credits :=
    do (verdict, answers) <- read_front (starts g) j;
    need (negb (is_empty answers)) "covering: the answer says nothing";; Ok (verdict, answers).
  Definition read_fronts :=
    record "answer" ["fronts"] [] j;;
    do listed <- read (exactly (states g) anything) j "fronts";
    do fronts <- each (fun '(v, front) => read_front [v] front) (numbered listed);
    Ok (verdict_at_starts (map' fst fronts), flat_map' snd fronts).

  Definition read_axes :=
    do axes <- read (list_of (index (Z.of_nat (stores g)))) j "dimensions";
    distinct axes;; well_formed (negb (is_empty axes)) "answer.dimensions";; Ok (map Z.to_nat axes).

  (* Each point takes the place of some of the claim's caps, or of its thresholds. *)
  Definition read_points {A} (entry : reader A) (claimed : list A) (any : A) (terms : list A -> question) :=
    do axes <- read_axes;
    let asked point := terms (map (fun d =>
      match find (fun p => Nat.eqb (fst p) d) (combine axes point) with Some p => snd p | None => nth d claimed any end)
      (seq 0 (stores g))) in
    do won <- read (list_of (exactly (count axes) entry)) j "winning";
    do lost <- read (list_of (exactly (count axes) entry)) j "losing";
    let has_own := existsb (fun point => same_question (asked point) q) in
    need (negb (is_empty won && is_empty lost)) "covering: the answer says nothing";;
    need (has_own ([map (fun _ => any) axes] ++ won)) "covering: the claim's own point is not among the winning ones";;
    Ok (if is_empty won then if has_own lost then "lose" else "unknown" else "win",
        plainly (app' (map' (fun p => Wins (asked p) (starts g)) won)
          (map' (fun p => Loses (asked p) (starts g)) lost))).
  Definition read_caps := read_points an_amount (caps q) None (fun l => {| credits := credits q; caps := l; means :=
    means q |}).
  Definition read_means :=
    well_formed (negb (is_null (field (field file "claim") "threshold"))) "claim.threshold: this question needs one";;
    read_points a_mean (means q) Ignored (fun l => {| credits := credits q; caps := caps q; means := l |}).

  Definition read_least_cap :=
    record "answer" ["dimensions"; "winning"; "losing"; "least"] [] j;;
    do (verdict, points) <- read_caps;
    if is_null (field j "least") then Ok (verdict, points) else
    do least <- read natural j "least";  do axes <- read_axes;
    let lists (who : player) cap := existsb (fun a =>
      match fst a, who with
      | Wins asked _, Controller | Loses asked _, Opponent => same_question asked (with_cap g q axes cap)
      | _, _ => false
      end) points in
    need (lists Controller least && ((least =? 0) || lists Opponent (least - 1)))
      "least: it must win, and one less lose";;
    Ok (verdict, (LeastCap q (starts g) axes least, Null) :: points).

  Definition read_shield :=
    record "answer" ["winner"; "won"] ["controller"; "sources"] j;;  check_sources j;;
    well_formed (1 <? its_version) "question: a shield needs version 2";;
    do won <- read (exactly (states g) (a_level_tree g (index 2))) j "won";
    do (verdict, answers) <- read_winner;
    let won := array_of (Leaf 0) won in
    Ok (verdict, (Shield q (item won), Null) :: answers).

  Definition read_answers :=
    let is := is_text (field file "question") in
    if is "solve" then record "answer" ["winner"] ["controller"] j;; read_winner else
    if is "check" then read_check else
    if is "all-states" then read_all_states else
    if is "credits" then read_credits else
    if is "fronts" then read_fronts else
    if is "shield" then read_shield else
    if is "least-cap" then read_least_cap else
    if is "pareto" then
      record "answer" ["dimensions"; "winning"; "losing"; "capacities"] [] j;;
      do capacities <- read a_boolean j "capacities"; if capacities then read_caps else read_means else
    if is "value" then
      record "answer" ["dimensions"; "winning"; "losing"; "value"] [] j;;
      covered (is_null (field j "value")) "an exact value";; read_means else
    do name <- read a_text file "question"; Uncovered (String.append "the question " name).
End Reading.
