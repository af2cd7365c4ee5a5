(* The unproved part of the checker: it parses a file as JSON, calls [Proved.verify], and prints what that proved. *)
open Proved

let finish code format = Printf.ksprintf (fun words -> print_endline words; exit code) format
let invalid why = finish 3 "invalid: %s" why
let deepest = 500 and most_digits = 4000

let fraction_in s =
  let digits s = s <> "" && String.length s <= 500 && String.for_all (fun c -> '0' <= c && c <= '9') s in
  let signed s = digits (if String.starts_with ~prefix:"-" s then String.sub s 1 (String.length s - 1) else s) in
  match if String.length s > 1002 then [] else String.split_on_char '/' s with
  | [p] when signed p -> Some (Zarith.of_string p, Zarith.one)
  | [p; q] when signed p && digits q && q.[0] <> '0' -> Some (Zarith.of_string p, Zarith.of_string q)
  | _ -> None

let short_numbers = Array.init 1099 (fun i -> Number (Zarith.of_int (i - 99)))  (* shared, to save memory *)

let parse source =
  let at = ref (if String.starts_with ~prefix:"\xef\xbb\xbf" source then 3 else 0) in
  let texts = Hashtbl.create ~random:true 1024 and buffer = Buffer.create 64 in
  let fail why = invalid (Printf.sprintf "malformed file: %s, at byte %d" why !at) in
  let[@inline] peek () = if !at < String.length source then source.[!at] else '\000' in
  let take () = let c = peek () in incr at; c in
  let[@inline] skip c = peek () = c && (incr at; true) in
  let expect c = if not (skip c) then fail "it is not JSON" in
  let spaces () = while skip ' ' || skip '\n' || skip '\r' || skip '\t' do () done in
  let digits () = let first = !at in
    while '0' <= peek () && peek () <= '9' do incr at done;
    if !at = first then fail "it is not JSON" else if !at - first > most_digits then fail "a number is too long" in
  let code () = match String.init 4 (fun _ -> take ()) with
    | s when String.for_all (String.contains "0123456789abcdefABCDEF") s -> int_of_string ("0x" ^ s)
    | _ -> fail "an escape is wrong" in
  let escaped () = match take () with
    | 'u' ->
        let n = code () in
        let m = if n lsr 10 = 0x36 && skip '\\' && skip 'u' then code () else 0 in
        let n = if m lsr 10 = 0x37 then 0x10000 + ((n - 0xd800) lsl 10) + m - 0xdc00 else n in
        if Uchar.is_valid n then Buffer.add_utf_8_uchar buffer (Uchar.of_int n)
        else finish 4 "not covered: a text that is not Unicode"
    | c -> match String.index_opt "\"\\/bfnrt" c with
        | Some i -> Buffer.add_char buffer "\"\\/\b\012\n\r\t".[i]
        | None -> fail "an escape is wrong" in
  let multibyte first =
    let more, least = if first >= 0xf0 then 3, 0x10000 else if first >= 0xe0 then 2, 0x800 else 1, 0x80 in
    let n = ref (first - (0xff80 lsr more) land 0xff) in
    for _ = 1 to more do let c = Char.code (take ()) in n := if c lsr 6 = 2 then !n * 64 + c - 128 else -1 done;
    if !n >= least && Uchar.is_valid !n then Buffer.add_utf_8_uchar buffer (Uchar.of_int !n)
    else fail "it is not UTF-8" in
  let text () =
    expect '"'; Buffer.clear buffer;
    while not (skip '"') do
      match take () with
      | '\\' -> escaped ()
      | c when c < ' ' -> fail "a text does not end"
      | c -> if c < '\128' then Buffer.add_char buffer c else multibyte (Char.code c)
    done;
    let s = Buffer.contents buffer in
    try Hashtbl.find texts s with Not_found ->
      let entry = s, Text (s, Zarith.of_int (Hashtbl.length texts), fraction_in s) in
      Hashtbl.add texts s entry; entry in
  let listed close item =
    let found = ref [] in
    incr at; spaces ();
    if not (skip close) then (while found := item () :: !found; skip ',' do () done; expect close);
    List.rev !found in
  let number () =
    let first = !at in
    ignore (skip '-'); if not (skip '0') then digits ();
    let last = !at in
    if skip '.' then digits ();
    if skip 'e' || skip 'E' then (ignore (skip '+' || skip '-'); digits ());
    if !at > last then Decimal else
    if last - first > 3 then Number (Zarith.of_substring source ~pos:first ~len:(last - first))
    else short_numbers.(99 + int_of_string (String.sub source first (last - first))) in
  let rec value depth =
    if depth > deepest then fail "it is nested too deeply";
    let member () = spaces (); let key, _ = text () in spaces (); expect ':'; key, value (depth + 1) in
    let word letters meaning = String.iter expect letters; meaning in
    spaces ();
    let found = match peek () with
      | '[' -> Items (listed ']' (fun () -> value (depth + 1)))
      | '{' ->
          let fields = listed '}' member in
          let keys = List.sort_uniq String.compare (List.rev_map Stdlib.fst fields) in
          if List.compare_lengths keys fields = 0 then Fields fields else fail "an object repeats a key"
      | '"' -> Stdlib.snd (text ())
      | 't' -> word "true" (Boolean true) | 'f' -> word "false" (Boolean false) | 'n' -> word "null" Null
      | _ -> number () in
    spaces (); found in
  let document = value 0 in
  if !at = String.length source then document else fail "it goes on after its end"

let print_statement states dimensions keys s =
  let open Printf in
  let g = s.its_game and joined f l = String.concat ", " (List.rev (List.rev_map f l)) in
  let store d = if dimensions = [||] then sprintf "\"e%d\"" (d + 1) else dimensions.(d) in
  let rec to_int = function O -> 0 | S n -> 1 + to_int n in
  let ratio (p, q) = Q.to_string (Q.make p q) and whole = Zarith.to_string in
  let amount d n = let p, q = List.nth s.units d in ratio (Zarith.mul n q, p) in
  let row f l = "(" ^ String.concat ", " (List.mapi f l) ^ ")" in
  let amounts = row (fun d -> function Some n -> amount d n | None -> "any") in
  let mean _ = function AtLeast (p, q) -> ratio (p, q) | _ -> "nothing: its weights count as 0" in
  let terms ?(credit = true) ?(cap = true) q =
    (if credit then ", credit " ^ amounts q.credits else "") ^ (if cap then ", cap " ^ amounts q.caps else "") ^
    if List.for_all ((=) Energy) q.means then "" else ", mean payoff at least " ^ row mean q.means in
  let from = function
    | [v] -> "from " ^ states.(Zarith.to_int v)
    | l -> "from all of " ^ joined (fun v -> states.(Zarith.to_int v)) l in
  let strategy n =
    let listed = if List.mem "controllers" keys then "controllers" else "the machine of plays" in
    sprintf "%s[%d], %s," listed (to_int n) (match List.nth s.its_controllers (to_int n) with
    | Walk _ -> "a walk"
    | Table t ->
        let who = if t.plays_for = Controller then "a controller" else "an opponent" in
        sprintf "%s with %s places" who (whole t.places)) in
  printf "valid: Proved, as Spec.v defines it, for a game with %s states and %s edges:\n"
    (whole g.states) (whole g.edges);
  List.iter (fun (answer, _) -> print_endline ("  " ^ match answer with
    | Wins (q, l) -> sprintf "the controller wins %s%s" (from l) (terms q)
    | Loses (q, l) -> sprintf "no controller with finite memory wins %s%s" (from l) (terms q)
    | Accepted (q, l, n, []) -> sprintf "%s wins %s%s" (strategy n) (from l) (terms q)
    | Accepted (q, l, n, floor) ->
        sprintf "%s wins %s%s, and keeps the levels %s" (strategy n) (from l) (terms q) (row amount floor)
    | Rejected (q, l, n) -> sprintf "%s does not win %s%s" (strategy n) (from l) (terms q)
    | Front (q, l, least) ->
        sprintf "the minimal winning credits %s%s, are [%s]" (from l) (terms ~credit:false q)
          (joined (row amount) least)
    | LeastCap (q, l, axes, least) ->
        sprintf "the least cap that wins %s%s, is %s" (from l) (terms q)
          (joined (fun d -> amount (to_int d) least ^ " for " ^ store (to_int d)) axes)
    | Shield (q, _) ->
        sprintf "`won` has exactly the levels from which each state is won%s%s" (terms ~credit:false q)
        (if List.exists (is_rate q) (seq O g.stores) then ", with any credit where the threshold is not 0" else "")))
    s.its_answers;
  let how_many f n = whole (count (filter' f (upto n))) in
  let note words value plain = if value = plain then "" else sprintf words value in
  let question (a, _) = match a with
    | Wins (q, _) | Loses (q, _) | Accepted (q, _, _, _) | Rejected (q, _, _) | Front (q, _, _) | LeastCap (q, _, _, _)
    | Shield (q, _) -> q in
  let rounds i d =
    let lasting = filter' (fun t -> Zarith.sign t > 0) (List.rev_map (g.ticks d) (upto g.edges)) in
    let p, q = List.nth s.units i in
    let each pick = ratio (Zarith.mul q (List.fold_left pick (List.hd lasting) lasting), Zarith.mul p (g.per_round d)) in
    (if lasting = [] then "; no time passes on any edge, so no cycle may lose" else
     sprintf "; a mean is per round, and %s to %s rounds pass on each of %s edges"
       (each Zarith.min) (each Zarith.max) (whole (count lasting))) ^
    sprintf "; for a mean of p/q a tick, its levels above count (q*weight - p*ticks)/gcd(%s*q, p)" (whole (g.grain d)) in
  List.iteri (fun i d ->
    printf "  dimension %s%s%s%s%s%s%s%s\n" (store i) (note "; steps of %s" (amount i Zarith.one) "1")
      (if g.overflows d then "; a level above the cap loses" else "")
      (note "; read to within %s" (amount i (g.error d)) "0")
      (note "; up to %s more credit" (amount i (g.spread d)) "0")
      (note "; ranges on %s edges" (how_many (fun e -> let low, high = g.weight d e in Zarith.lt low high) g.edges) "0")
      (note "; refilled on %s edges" (how_many (g.refills d) g.edges) "0")
      (if List.for_all (fun a -> List.for_all ((=) Energy) (question a).means) s.its_answers then "" else rounds i d))
    (seq O g.stores);
  let coins = how_many g.coin g.states in
  if coins <> "0" then printf "  fair coins pick at %s states, so priorities hold with probability 1\n" coins;
  List.iter (printf "  assumed, and not checked: %S\n") s.assumed

let names file key name_of =
  let quoted j = match name_of j with Text (name, _, _) -> Printf.sprintf "%S" name | _ -> "" in
  match field (field file "game") key with Items l -> Array.map quoted (Array.of_list l) | _ -> [||]

(* A file may take 10 s and 1 GB, and for each megabyte 5 s and 100 MB more. *)
let limit_work size =
  let refuse _ = invalid "work: the evidence asks for more than the file's size allows" in
  Sys.set_signal Sys.sigvtalrm (Signal_handle refuse);
  ignore (Unix.setitimer ITIMER_VIRTUAL { it_interval = 0.; it_value = 10. +. 5e-6 *. float size });
  ignore (Gc.create_alarm (fun () -> if 8 * (Gc.quick_stat ()).heap_words > 1_000_000_000 + 100 * size then refuse 0))

let contents name =
  let channel = if name = "-" then stdin else open_in_bin name in
  let buffer = Buffer.create (65536 + (Unix.fstat (Unix.descr_of_in_channel channel)).st_size) in
  try while true do Buffer.add_channel buffer channel 65536 done; "" with End_of_file -> Buffer.contents buffer

let () =
  let complain words = prerr_endline words; exit 2 in
  if Array.length Sys.argv <> 2 then complain "usage: checker FILE, or - for standard input";
  let source = try contents Sys.argv.(1) with Sys_error why -> complain why in
  let begins prefix = String.starts_with ~prefix source in
  if begins "\x1f\x8b" then finish 4 "not covered: a compressed file; use zcat FILE | checker -";
  if begins "\xff\xfe" || begins "\xfe\xff" then
    finish 4 "not covered: UTF-16; use iconv -f utf-16 -t utf-8 FILE | checker -";
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 20; space_overhead = 100 };
  limit_work (String.length source);
  try
    let file = parse source in
    let states = names file "states" (fun j -> field j "name") and dimensions = names file "dimensions" Fun.id in
    let keys = List.filter (fun key -> not (is_null (field file key))) ["controllers"] in
    match verify file with
    | Ok statement -> print_statement states dimensions keys statement
    | Invalid why -> invalid why
    | Uncovered what -> finish 4 "not covered: %s" (String.escaped what)
  with Stack_overflow | Out_of_memory -> invalid "work: the evidence is too deep or too large"
