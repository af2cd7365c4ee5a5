(* Fast ways to look into a long JSON list, and that they find what Format.v finds. *)
From Megcert Require Export Json Format.

Definition column {A} (f : json -> A) (j : json) := array_of (f Null) (map' f (entries j)).
Definition positions (j : json) := upto (count (entries j)).

Lemma item_column {A} (f : json -> A) j i : item (column f j) i = f (j @ i).
Proof. unfold column, entry. rewrite item_array_of, map'_eq, map_nth. now destruct (i <? 0). Qed.

Lemma upto_eq n : upto (Z.of_nat n) = map Z.of_nat (seq 0 n).
Proof.
  unfold upto. rewrite iter_nat_of_Z, Zabs2Nat.id by lia. set (f := fun '(i, l) => _).
  enough (G : forall k, Nat.iter n f (Z.of_nat (k + n), []) = (Z.of_nat k, map Z.of_nat (seq k n)))
    by exact (f_equal snd (G O)).
  induction n as [|n IH]; intros k; [now rewrite Nat.add_0_r|]. rewrite <- Nat.add_succ_comm.
  change (Nat.iter (S n) f ?x) with (f (Nat.iter n f x)). rewrite IH. cbn [f seq map]. repeat f_equal; lia.
Qed.
Lemma positions_eq j : positions j = indices j.
Proof. unfold positions. rewrite count_eq. apply upto_eq. Qed.

(* [by_entry f j] joins the lists [f entry index] of all entries. *)
Definition by_entry {A} (f : json -> Z -> list A) (j : json) :=
  let all := column (fun j => j) j in flat_map' (fun i => f (item all i) i) (positions j).

Lemma by_entry_eq {A} (f : json -> Z -> list A) j : by_entry f j = flat_map (fun i => f (j @ i) i) (indices j).
Proof. unfold by_entry. rewrite flat_map'_eq, positions_eq. apply flat_map_ext. intros i. now rewrite item_column. Qed.

(** * Finding an entry by its name. Any [hash] gives the same entry, and a good one gives it quickly. *)

Section Names.
  Variables (hash : text -> Z) (name_of : json -> json).

  Definition bucket (buckets : Z) (name : json) := hash (text_of name) mod buckets.
  Definition directory (j : json) :=
    let names := column name_of j in
    let buckets := 1 + count (entries j) in
    let groups := grouped (fun i => bucket buckets (item names i)) (positions j) in
    (names, buckets, array_of [] (map' (members groups) (upto buckets))).
  Definition look_up (directory : array json * Z * array (list Z)) (name : json) :=
    let '(names, buckets, groups) := directory in
    match find (fun i => is_text (item names i) (text_of name)) (item groups (bucket buckets name)) with
    | Some i => i
    | None => -1
    end.

  Lemma item_upto {A} (default : A) f n i : within n i -> item (array_of default (map' f (upto n))) i = f i.
  Proof.
    unfold within. intros I. rewrite item_array_of, map'_eq, <- (Z2Nat.id n), upto_eq, map_map by lia.
    destruct (Z.ltb_spec i 0); [lia|]. rewrite (nth_indep _ _ (f 0)) by (rewrite map_length, seq_length; lia).
    rewrite (map_nth (fun k => f (Z.of_nat k)) _ O), seq_nth by lia. f_equal. lia.
  Qed.

  Lemma look_up_eq j name :
    look_up (directory j) name = first_that (fun entry => is_text (name_of entry) (text_of name)) j.
  Proof.
    unfold look_up, directory, first_that. rewrite item_upto by (apply Z.mod_pos_bound; rewrite count_eq; lia).
    rewrite members_eq, positions_eq. generalize (1 + count (entries j)). intros buckets.
    induction (indices j) as [|i l IH]; [easy|]. cbn [filter]. rewrite item_column.
    destruct (Z.eqb_spec (bucket buckets name) (bucket buckets (name_of (j @ i)))) as [|Other]; cbn [find];
      rewrite ?item_column; destruct (is_text (name_of (j @ i)) _) eqn:Fits; try easy.
    destruct (name_of (j @ i)); try easy. apply String.eqb_eq in Fits as ->. easy.
  Qed.
End Names.
