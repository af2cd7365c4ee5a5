(* Readers of JSON, which return a value only if it has the right form. The theorem relies on none of them. *)
From Coq Require String Ascii.
From Megcert Require Format.
From Megcert Require Export Base.
Export Format.Documents.

Definition malformed {A} (what : text) : result A := Invalid (String.append "malformed " what).
Definition well_formed (b : bool) (what : text) := if b then Ok tt else malformed what.

Definition has j name := is_some (optional j name).
Definition field_or (default j : json) name := match optional j name with Some v => v | None => default end.

(* An object has all the keys that it [must] have, and no others than it [may]. *)
Definition record (what : text) (must may : list text) (j : json) :=
  let known k := existsb (String.eqb k) must || existsb (String.eqb k) may in
  well_formed match j with Fields l => forallb (has j) must && forallb (fun f => known (fst f)) l | _ => false end what.

(* A reader takes the name of what it reads, for its message. *)
Definition reader A := text -> json -> result A.
Definition read {A} (r : reader A) (j : json) (name : text) := r name (field j name).

Definition anything : reader json := fun _ j => Ok j.
Definition such_that (fits : Z -> bool) : reader Z :=
  fun what j => match j with Number n => if fits n then Ok n else malformed what | _ => malformed what end.
Definition integer := such_that (fun _ => true).
Definition at_least least := such_that (Z.leb least).
Definition natural := at_least 0.
Definition index count := such_that (inside count).
Definition small_index (count : nat) : reader nat :=
  fun what j => do i <- index (Z.of_nat count) what j; Ok (Z.to_nat i).
Definition a_player : reader player :=
  fun what j => do n <- such_that (fun n => (n =? 1) || (n =? 2)) what j; Ok (if n =? 1 then Controller else Opponent).
Definition a_text : reader text := fun what j => match j with Text s => Ok s | _ => malformed what end.
Definition a_boolean : reader bool := fun what j => match j with Boolean b => Ok b | _ => malformed what end.
Definition an_amount : reader (option Z) :=
  fun what j => if is_text j "any" then Ok None else do n <- natural what j; Ok (Some n).
Definition or_null {A} (r : reader A) : reader (option A) :=
  fun what j => if is_null j then Ok None else do a <- r what j; Ok (Some a).
(* Each side of a fraction has up to 500 digits, and its denominator does not begin with 0. *)
Definition bytes_of (s : text) := map' (fun c => Z.of_N (Ascii.N_of_ascii c)) (String.list_ascii_of_string s).
Fixpoint after_digits (bytes : list Z) (seen : Z) :=
  match bytes with
  | c :: rest => if inside 10 (c - 48) then after_digits rest (seen + 1) else (inside 500 (seen - 1), bytes)
  | [] => (inside 500 (seen - 1), [])
  end.
Definition is_fraction (s : text) :=
  let bytes := bytes_of s in
  match after_digits (if hd 0 bytes =? 45 then tl bytes else bytes) 0 with
  | (fits, []) => fits
  | (fits, slash :: rest) =>
      let (fits', beyond) := after_digits rest 0 in
      fits && (slash =? 47) && negb (hd 0 rest =? 48) && fits' && is_empty beyond
  end.
Definition a_fraction : reader (Z * Z) := fun what j =>
  do s <- a_text what j;  if is_fraction s then Ok (fraction s) else malformed what.
Definition a_mean : reader mean :=
  fun what j => if is_text j "any" then Ok Ignored else do (p, q) <- a_fraction what j; Ok (AtLeast p q).

Definition list_of {A} (r : reader A) : reader (list A) :=
  fun what j => match j with Items l => each (r what) l | _ => malformed what end.
Definition exactly {A} (n : Z) (r : reader A) : reader (list A) :=
  fun what j => do l <- list_of r what j; well_formed (count l =? n) what;; Ok l.
Definition per_store {A} (g : game) (r : reader A) := exactly (Z.of_nat (stores g)) r.
Definition pair_of {A B} (r : reader A) (s : reader B) : reader (A * B) :=
  fun what j => match j with Items [a; b] => do a <- r what a; do b <- s what b; Ok (a, b) | _ => malformed what end.

Fixpoint zip_onto {A B} (l : list A) (m : list B) done :=
  match l, m with a :: l, b :: m => zip_onto l m ((a, b) :: done) | _, _ => rev' done end.
Definition zip {A B} (l : list A) (m : list B) := zip_onto l m [].
Definition numbered {A} (l : list A) := zip (upto (count l)) l.
(* Where a key repeats, its last value counts. *)
Definition dictionary_of {A} (l : list (Z * A)) := fold_left (fun t '(i, a) => put t i a) l nothing.

(* [item (array_of default l) i] is the entry [i] of the list, or else the default. *)
Definition array A := (A * dictionary A)%type.
Definition array_of {A} (default : A) (l : list A) : array A :=
  (default, snd (fold_left (fun '(i, t) a => (i + 1, put t i a)) l (0, nothing))).
Definition Single {A} (a : A) := array_of a [].
Definition item {A} (t : array A) (i : Z) := get_or (fst t) (snd t) i.

Lemma item_array_of {A} (default : A) l i :
  item (array_of default l) i = if i <? 0 then default else nth (Z.to_nat i) l default.
Proof.
  unfold item, array_of, get_or. cbn [fst snd]. set (f := fun '(i, t) a => _).
  enough (fst (fold_left f l (0, nothing)) = Z.of_nat (length l) /\
          get (snd (fold_left f l (0, nothing))) i = if i <? 0 then None else nth_error l (Z.to_nat i)) as [_ ->].
  { destruct (i <? 0); [easy|apply nth_default_eq]. }
  induction l as [|a l [Count IH]] using rev_ind.
  { cbn [fold_left snd]. rewrite get_nothing. now destruct (i <? 0), (Z.to_nat i). }
  rewrite fold_left_app, app_length. destruct (fold_left f l _) as [n t]. cbn [fold_left f fst snd length] in *.
  split; [lia|]. rewrite get_put, IH. destruct (Z.eqb_spec i n), (Z.ltb_spec i 0); try (easy || lia).
  - rewrite nth_error_app2 by lia. now replace (Z.to_nat i - length l)%nat with O by lia.
  - destruct (Z.lt_ge_cases i n); [now rewrite nth_error_app1 by lia|].
    now rewrite !(proj2 (nth_error_None _ _)) by (rewrite ?app_length; cbn [length]; lia).
Qed.

(* A tree is written in preorder. It is built from its last entry to its first, with a stack of finished trees. *)
Fixpoint stacked (g : game) (a_leaf : reader Z) what (backwards : list json) (stack : list tree) :=
  match backwards, stack with
  | [], [t] => Ok t
  | Items [Items _ as factors; Number bound] :: rest, below :: other :: stack =>
      match per_store g integer what factors with
      | Ok factors => stacked g a_leaf what rest (Sum factors bound below other :: stack)
      | _ => malformed what
      end
  | Items [Number d; Number bound] :: rest, below :: other :: stack =>
      if inside (Z.of_nat (stores g)) d then stacked g a_leaf what rest (Test (Z.to_nat d) bound below other :: stack)
      else malformed what
  | [], _ | Items _ :: _, _ => malformed what
  | j :: rest, _ =>
      match a_leaf what j with Ok case => stacked g a_leaf what rest (Leaf case :: stack) | _ => malformed what end
  end.
Definition a_tree (g : game) (a_leaf : reader Z) : reader tree :=
  fun what j => match j with Items l => stacked g a_leaf what (rev' l) [] | _ => malformed what end.
(* Each test of this kind of tree is of one level. *)
Definition a_level_tree (g : game) (a_leaf : reader Z) : reader tree := fun what j =>
  well_formed (forallb (fun entry => match entry with Items (Items _ :: _) => false | _ => true end) (entries j)) what;;
  a_tree g a_leaf what j.
