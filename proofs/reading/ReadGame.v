(* Puts the game of a file into arrays. It is the game that Format.v defines. *)
From Megcert Require Export Columns Alike.

Definition set_of (j : json) := grouped (fun e => e) (map' number (entries j)).

Definition read_game (hash : text -> Z) (file : json) :=
  let game := file ! "game" in
  let claim := file ! "claim" in
  let names := directory hash (fun state => state ! "name") (game ! "states") in
  let is_fair := is_text (claim ! "chance") "fair" in
  let owners := column (fun state => player_of (state ! "player")) (game ! "states") in
  let priorities := column (fun state => number (state ! "priority")) (game ! "states") in
  let coins := column (fun state => is_fair && is_true (state ! "chance")) (game ! "states") in
  let sources := column (fun edge => look_up hash names (edge ! "from")) (game ! "edges") in
  let targets := column (fun edge => look_up hash names (edge ! "to")) (game ! "edges") in
  let weights := column (fun edge => entries (edge ! "weight")) (game ! "edges") in
  let (refilled, unrefilled) := (map set_of (entries (file ! "refills")), set_of Null) in
  let clocks := file ! "clock" in
  let ticks_of clock := column (number_or 1) (clock ! "ticks") in
  let (timed, untimed) := (map ticks_of (entries clocks), ticks_of Null) in
  let '(overflow, errors) := (claim ! "overflow", claim ! "sensor_error") in
  let '(credit, tops) := (claim ! "credit", claim ! "credit_up_to") in
  ({| states := count (entries (game ! "states"));  edges := count (entries (game ! "edges"));
      starts := map' (look_up hash names) (game ! "initial" :: entries (game ! "also_from"));
      owner := item owners;  priority := item priorities;  coin := item coins;
      source := item sources;  target := item targets;
      stores := stores_of file;
      weight d e := range_of (nth d (item weights e) Null);
      refills d e := negb (is_empty (members (nth d refilled unrefilled) e));
      ticks d e := item (nth d timed untimed) e;
      per_round d := number_or 1 (clocks # d ! "per_round");  grain d := number_or 1 (clocks # d ! "unit");
      overflows d := is_text (overflow # d) "lose";  error d := number (errors # d);
      spread d := match tops # d with Number top => top - number (credit # d) | _ => 0 end |},
   names).

Theorem read_game_same hash file : same_game (fst (read_game hash file)) (game_of file).
Proof.
  split; intros; cbn [read_game game_of fst states starts edges stores owner priority coin source target weight refills
                      ticks per_round grain overflows error spread];
    rewrite ?(map_nth (fun clock => column _ (clock ! "ticks"))), ?item_column, ?look_up_eq, ?count_eq; try reflexivity.
  - rewrite map'_eq. apply map_ext. intros name. apply look_up_eq.
  - rewrite map_nth. unfold set_of, numbers. rewrite members_eq, map'_eq.
    induction (map number _) as [|n l IH]; cbn [filter existsb]; [|destruct (e =? n)]; easy.
Qed.
