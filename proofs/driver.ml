(* The unproved part of the checker: it parses a file as JSON, calls [Proved.verify], and prints what that proved. *)
open Proved open Documents open Printf

let finish code format = ksprintf (fun words -> print_endline words; exit code) format
let invalid why = finish 3 "invalid: %s" why
let deepest = 500 and most_digits = 4000

(* The code of the UTF-8 character at [i], which is negative if it is malformed, and its length. *)
let code_at s i =
  let byte k = if i + k < String.length s then Char.code s.[i + k] else 0 in
  let more, least = if byte 0 >= 0xf0 then 3, 0x10000 else if byte 0 >= 0xe0 then 2, 0x800 else 1, 0x80 in
  let n = ref (byte 0 - (0xff80 lsr more) land 0xff) in
  for k = 1 to more do n := if byte k lsr 6 = 2 then !n * 64 + byte k - 128 else -1 done;
  if byte 0 < 128 then byte 0, 1 else (if !n < least then -1 else !n), more + 1

(* Appends a unit of UTF-16 as UTF-8. The second half of a surrogate pair is joined to the first. *)
let add_unit buffer n =
  let last = Buffer.length buffer - 3 and add n = Buffer.add_utf_8_uchar buffer (Uchar.unsafe_of_int n) in
  let high = if n lsr 10 = 0x37 && last >= 0 then Stdlib.fst (code_at (Buffer.sub buffer last 3) 0) else 0 in
  if high lsr 10 <> 0x36 then add n
  else (Buffer.truncate buffer last; add (0x10000 + ((high - 0xd800) lsl 10) + n - 0xdc00))

let from_utf_16 unit_at source =
  let buffer = Buffer.create (String.length source) in
  if String.length source mod 2 = 1 then invalid "malformed file: it is not UTF-16";
  for i = 0 to String.length source / 2 - 1 do add_unit buffer (unit_at source (2 * i)) done;
  Buffer.contents buffer

let parse source =
  let at = ref (if String.starts_with ~prefix:"\xef\xbb\xbf" source then 3 else 0) and buffer = Buffer.create 64 in
  let recent = Array.make 4096 Null in                         (* equal texts and numbers are shared, to save memory *)
  let short_numbers = Array.init 1099 (fun i -> Number (Zarith.of_int (i - 99))) in
  let fail why = invalid (sprintf "malformed file: %s, at byte %d" why !at) in
  let[@inline] peek () = if !at < String.length source then source.[!at] else '\000' in
  let[@inline] take () = let c = peek () in incr at; c in
  let[@inline] skip c = peek () = c && (incr at; true) in
  let expect c = if not (skip c) then fail "it is not JSON" in
  let spaces () = while peek () <= ' ' && (skip ' ' || skip '\n' || skip '\r' || skip '\t') do () done in
  let digits () = let first = !at in
    while '0' <= peek () && peek () <= '9' do incr at done;
    if !at = first then fail "it is not JSON" else if !at - first > most_digits then fail "a number is too long" in
  let escaped () = match take () with
    | 'u' -> let hex = String.init 4 (fun _ -> take ()) in
        if not (String.for_all (String.contains "0123456789abcdefABCDEF") hex) then fail "an escape is wrong";
        add_unit buffer (int_of_string ("0x" ^ hex))
    | c -> match String.index_opt "\"\\/bfnrt" c with
        | Some i -> Buffer.add_char buffer "\"\\/\b\012\n\r\t".[i] | None -> fail "an escape is wrong" in
  let text () =
    expect '"'; Buffer.clear buffer;
    while not (skip '"') do
      match take () with
      | '\\' -> escaped ()
      | c when c < '\128' -> if c < ' ' then fail "a text does not end" else Buffer.add_char buffer c
      | _ -> let n, length = code_at source (!at - 1) in
          if not (Uchar.is_valid n) then fail "it is not UTF-8";
          Buffer.add_utf_8_uchar buffer (Uchar.of_int n); at := !at + length - 1
    done;
    let s = Buffer.contents buffer in let slot = Hashtbl.hash s land 4095 in
    if not (is_text recent.(slot) s) then recent.(slot) <- Text s;
    recent.(slot) in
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
    let member () = spaces (); let key = text_of (text ()) in spaces (); expect ':'; key, value (depth + 1) in
    let word letters meaning = String.iter expect letters; meaning in
    let found = match spaces (); peek () with
      | '[' -> Items (listed ']' (fun () -> value (depth + 1)))
      | '{' -> let fields = listed '}' member in
          let keys = List.sort_uniq String.compare (List.rev_map Stdlib.fst fields) in
          if List.compare_lengths keys fields = 0 then Fields fields else fail "an object repeats a key"
      | 't' -> word "true" (Boolean true) | 'f' -> word "false" (Boolean false) | 'n' -> word "null" Null
      | '"' -> text () | _ -> number () in
    spaces (); found in
  let document = value 0 in
  if !at = String.length source then document else fail "it goes on after its end"

(* A text in quotes. Control characters, invisible ones and those that reorder a line are escaped, as in JSON. *)
let quoted j =
  let s = text_of j and buffer = Buffer.create 16 in
  let hidden = [0, 31; 127, 159; 0x61c, 0x61c; 0x200b, 0x200f; 0x2028, 0x202e; 0x2060, 0x206f; 0xd800, 0xdfff] in
  let rec from i = if i < String.length s then
    let n, length = code_at s i in
    if List.exists (fun (low, high) -> low <= n && n <= high) hidden then bprintf buffer "\\u%04x" n
    else bprintf buffer "%s%s" (if s.[i] = '"' || s.[i] = '\\' then "\\" else "") (String.sub s i length);
    from (i + length) in
  from 0; "\"" ^ Buffer.contents buffer ^ "\""

let joined ?(by = ", ") f l = String.concat by (List.rev (List.rev_map f l))
let said_to_be j =
  let file source = sprintf "%s (SHA-256 %s)" (quoted (field source "name")) (text_of (field source "sha256")) in
  let inside = if has j "function" then sprintf "the function %s in " (quoted (field j "function")) else "" in
  match entries (field j "sources") with [] -> "" | l -> ", said to be " ^ inside ^ joined ~by:" with " file l

let print_statement states dimensions sources shield assumed s =
  let g = s.its_game and ratio (p, q) = Q.to_string (Q.make p q) and whole = Zarith.to_string in
  let store d = if dimensions = [||] then sprintf "\"e%d\"" (d + 1) else quoted dimensions.(d) in
  let rec to_int = function O -> 0 | S n -> 1 + to_int n in
  let amount d n = let p, q = List.nth s.units d in ratio (Zarith.mul n q, p) in
  let row f l = "(" ^ String.concat ", " (List.mapi f l) ^ ")" in
  let amounts = row (fun d -> function Some n -> amount d n | None -> "any") in
  let mean _ = function AtLeast (p, q) -> ratio (p, q) | _ -> "nothing: its weights count as 0" in
  let has_means q = List.exists ((<>) Energy) q.means in
  let terms ?(credit = true) q =
    (if credit then ", credit " ^ amounts q.credits else "") ^ ", cap " ^ amounts q.caps ^
    if has_means q then ", mean payoff at least " ^ row mean q.means else "" in
  let from l =
    (if List.tl l = [] then "from " else "from all of ") ^ joined (fun v -> quoted states.(Zarith.to_int v)) l in
  let strategy n =
    let player = function Controller -> "a controller" | Opponent -> "an opponent" in
    let kind = match List.nth s.its_controllers (to_int n) with
      | Walk _ -> "a walk" | Table t -> sprintf "%s with %s places" (player t.plays_for) (whole t.places) in
    if sources = [||] then sprintf "the machine of plays[%d], %s," (to_int n) kind
    else sprintf "controllers[%d], %s%s," (to_int n) kind sources.(to_int n) in
  printf "valid: Proved, as Spec.v and Format.v define it, for a game with %s states and %s edges:\n"
    (whole g.states) (whole g.edges);
  s.its_answers |> List.iter (function
    | Wins (q, l) -> printf "  the controller wins %s%s\n" (from l) (terms q)
    | Loses (q, l) -> printf "  no controller with finite memory wins %s%s\n" (from l) (terms q)
    | Accepted (q, l, n, floor) -> printf "  %s wins %s%s%s\n" (strategy n) (from l) (terms q)
        (if floor = [] then "" else ", and keeps the levels " ^ row amount floor)
    | Rejected (q, l, n) -> printf "  %s does not win %s%s\n" (strategy n) (from l) (terms q)
    | Front (q, l, least) -> printf "  the minimal winning credits %s%s, are [%s]\n" (from l) (terms ~credit:false q)
        (joined (row amount) least)
    | LeastCap (q, l, axes, least) -> printf "  the least cap that wins %s%s, is %s\n" (from l) (terms q)
        (joined (fun d -> amount (to_int d) least ^ " for " ^ store (to_int d)) axes)
    | Shield (q, _) -> printf "  `won`%s has exactly the levels from which each state is won%s%s\n"
        (if shield = "" then "" else shield ^ ",") (terms ~credit:false q)
        (if List.exists (is_rate q) (seq O g.stores) then ", with any credit where the threshold is not 0" else ""));
  let how_many f n = let found = ref 0 in
    for i = 0 to Zarith.to_int n - 1 do if f (Zarith.of_int i) then incr found done; string_of_int !found in
  let note words value plain = if value = plain then "" else sprintf words value in
  let asks_means = s.its_answers |> List.exists (function Wins (q, _) | Loses (q, _) | Accepted (q, _, _, _)
    | Rejected (q, _, _) | Front (q, _, _) | LeastCap (q, _, _, _) | Shield (q, _) -> has_means q) in
  let rounds i d =
    let lasting = filter' (fun t -> Zarith.sign t > 0) (List.rev_map (g.ticks d) (upto g.edges)) in
    let p, q = List.nth s.units i in
    let span by = ratio (Zarith.mul q (List.fold_left by (List.hd lasting) lasting), Zarith.mul p (g.per_round d)) in
    (if lasting = [] then "; no time passes on any edge, so no cycle may lose" else
     sprintf "; a mean is per round, and %s to %s rounds pass on each of %s edges"
       (span Zarith.min) (span Zarith.max) (whole (count lasting))) ^
    "; for a mean of p/q a tick, its levels above count (q*weight - p*ticks)/gcd(" ^ whole (g.grain d) ^ "*q, p)" in
  seq O g.stores |> List.iteri (fun i d ->
    printf "  dimension %s%s%s%s%s%s%s%s\n" (store i) (note "; steps of %s" (amount i Zarith.one) "1")
      (if g.overflows d then "; a level above the cap loses" else "")
      (note "; read to within %s" (amount i (g.error d)) "0")
      (note "; up to %s more credit" (amount i (g.spread d)) "0")
      (note "; ranges on %s edges" (how_many (fun e -> let low, high = g.weight d e in Zarith.lt low high) g.edges) "0")
      (note "; refilled on %s edges" (how_many (g.refills d) g.edges) "0") (if asks_means then rounds i d else ""));
  print_string (note "  fair coins pick at %s states, so priorities hold with probability 1\n"
    (how_many g.coin g.states) "0");
  Array.iter (fun words -> printf "  assumed, and not checked: %s\n" (quoted words)) assumed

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
  if begins "\x1f\x8b\x08" && String.length source > 18 then             (* a whole header and trailer of gzip *)
    finish 4 "not covered: a compressed file; use zcat FILE | checker -";
  let minor_heap_size = Stdlib.max (1 lsl 18) (String.length source / 8) in        (* most long lists then die young *)
  let collect_at space_overhead = Gc.set { (Gc.get ()) with minor_heap_size; space_overhead } in
  limit_work (String.length source);
  try
    collect_at 2000;                                                     (* nearly all that the parser makes is kept *)
    let file = parse (if begins "\xff\xfe" then from_utf_16 String.get_uint16_le source
                      else if begins "\xfe\xff" then from_utf_16 String.get_uint16_be source else source) in
    collect_at 120;
    let each f j key = Array.map f (Array.of_list (entries (field j key))) and game = field file "game" in
    let print = print_statement (each (fun state -> field state "name") game "states") (each Fun.id game "dimensions")
      (each said_to_be file "controllers") (said_to_be (field file "answer")) (each Fun.id file "assumed") in
    let seed = Random.self_init (); Random.bits () in
    match verify (fun s -> Zarith.of_int (Hashtbl.seeded_hash seed s)) file with
    | Ok statement -> print statement | Invalid why -> invalid why | Uncovered what -> finish 4 "not covered: %s" what
  with Stack_overflow | Out_of_memory -> invalid "work: the evidence is too deep or too large"
